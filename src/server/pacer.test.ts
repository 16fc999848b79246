import { expect, onTestFinished, test, vi } from "vitest";
import { Pacer } from "./pacer.ts";

test("calls are spread over intervals, and asking again neither repeats one nor lets it overtake", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const [pacer, made] = [new Pacer(2, 500), []];
  const calls = [..."abcde"].map((name) => () => made.push(name));
  const askAll = () => calls.map((call) => pacer.ask(call));
  const madeAfter = (ms) => vi.advanceTimersByTime(ms) && made.splice(0).join("");

  askAll();
  askAll();
  expect([0, 499, 1, 500, 500, 5000].map(madeAfter)).toEqual(["ab", "", "cd", "ea", "b", ""]);
  pacer.ask(calls[4]);
  expect(made).toEqual(["e"]);
});

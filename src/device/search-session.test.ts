import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { SearchSession } from "./search-session.ts";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** A capital letter is a perfect match, a small one half of one. */
function reply(letters) {
  const items = [...letters].map((letter) => ({ id: letter.toUpperCase(), quality: letter < "a" ? 100 : 50 }));
  return { items, total: items.length, perfect: items.filter(({ quality }) => quality === 100).length };
}

function sessionWith(onDevice, onServer) {
  const events = [];
  const ask = async (text) => {
    events.push(`ask ${text}`);
    await new Promise((resolve) => setTimeout(resolve, 100));
    if (onServer instanceof Error) throw onServer;
    return reply(onServer);
  };
  const session = new SearchSession({
    onDevice: () => reply(onDevice),
    server: () => (onServer === undefined ? undefined : ask),
    onState() {},
    onOpen: (id) => events.push(`open ${id}`),
    onSeveral: () => events.push("list"),
  });
  return { session, events, listed: () => session.state.items.map(({ id }) => id).join("") };
}

test.each([
  ["Ab", undefined, ["open A"], "AB", 2],
  ["a", undefined, [], "A", 1],
  ["A", "A", ["open A", "ask x"], "A", 1],
  ["A", "B", ["open A", "ask x", "open B"], "AB", 2],
  ["A", "AB", ["open A", "ask x", "list"], "AB", 2],
  ["AB", "C", ["ask x"], "ABC", 3],
  ["", "C", ["ask x", "open C"], "C", 1],
  ["ab", "BCd", ["ask x"], "BCA", 3],
  ["", "", ["ask x"], "", 0],
])("the device finds %j and the server %j", async (onDevice, onServer, expected, ids, total) => {
  const { session, events, listed } = sessionWith(onDevice, onServer);
  session.immediate("x", { navigateOnSingleResult: true });
  expect([listed(), session.state.isAsking]).toEqual([onDevice.toUpperCase(), onServer !== undefined]);
  await vi.runAllTimersAsync();
  expect([events, listed(), session.state.total, session.state.isAsking]).toEqual([expected, ids, total, false]);
});

test("typing asks the server once, half a second after the last key, and opens nothing", async () => {
  const { session, events, listed } = sessionWith("A", "B");
  for (const text of ["p", "pu", "pum"]) {
    session.delayed(text);
    await vi.advanceTimersByTimeAsync(499);
  }
  expect([events, listed()]).toEqual([[], "A"]);
  await vi.runAllTimersAsync();
  session.immediate("pump");
  await vi.runAllTimersAsync();
  expect([events, listed()]).toEqual([["ask pum", "ask pump"], "AB"]);
});

test("an answer to an earlier text is dropped", async () => {
  const { session, events, listed } = sessionWith("", "B");
  session.immediate("x", { navigateOnSingleResult: true });
  await vi.advanceTimersByTimeAsync(50);
  session.delayed("");
  await vi.runAllTimersAsync();
  expect([events, listed()]).toEqual([["ask x"], ""]);
});

test("without an answer the device's results stay", async () => {
  const { session, listed } = sessionWith("AB", new Error("No network."));
  session.immediate("x");
  await vi.runAllTimersAsync();
  expect([listed(), session.state.error, session.state.isAsking]).toEqual(["AB", "No network.", false]);
});

import { expect, test } from "vitest";
import { readTypedNumber } from "./typed-number.ts";

test.each([
  ["6,7", ".", 6.7],
  ["6.7", ",", 6.7],
  [" -0,125 ", ".", -0.125],
  ["1.250", ".", 1.25],
  ["1 250", ".", 1250],
  ["1.250,5", ",", 1250.5],
  ["1,250,000", ".", 1250000],
  ["", ".", null],
])("%j where decimals follow %j", (typed, mark, number) => expect(readTypedNumber(typed, mark)).toBe(number));

test("what could be thousands is asked about, not guessed", () => {
  expect(() => readTypedNumber("1,250", ".")).toThrow("Write 1250 or 1.250.");
  expect(() => readTypedNumber("1.250", ",")).toThrow("Write 1250 or 1,250.");
  for (const slip of ["1.2.3", "6 5", "1.250,5"]) expect(() => readTypedNumber(slip, ".")).toThrow("not a number");
});

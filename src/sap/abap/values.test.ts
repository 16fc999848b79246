import fc from "fast-check";
import { expect, test } from "vitest";
import { formatDecimal, parseDecimal, roundDecimal } from "./decimal.ts";
import {
  abapToJson,
  addLeadingZeros,
  fromFlag,
  initialValue,
  normaliseParameters,
  normaliser,
  removeLeadingZeros,
} from "./index.ts";

const CHAR4 = { kind: "char", length: 4 };
const NUMC4 = { kind: "numc", length: 4 };
const AMOUNT = { kind: "packed", length: 23, decimals: 4 };
const RAW3 = { kind: "bytes", length: 3 };
const of = (kind) => ({ kind });
const ITEM = {
  kind: "structure",
  name: "ITEM",
  fields: Object.entries({ CODE: CHAR4, DUE: of("date"), RAW: RAW3 }).map(([name, type]) => ({ name, type })),
};
const POST = {
  name: "Z_POST",
  exceptions: [],
  parameters: [
    { name: "ITEMS", direction: "tables", optional: true, type: { kind: "table", name: "", row: ITEM } },
    { name: "NUMBER", direction: "export", optional: true, type: NUMC4 },
  ],
};

test.each([
  [CHAR4, " ab     ", " ab"],
  [CHAR4, true, "X"],
  [CHAR4, false, ""],
  [CHAR4, 12.5, "12.5"],
  [NUMC4, 7, "0007"],
  [NUMC4, "000012", "0012"],
  [AMOUNT, "1234567890123456789.0001", "1234567890123456789.0001"],
  [AMOUNT, "12.50-", "-12.5000"],
  [AMOUNT, "-0.0", "0.0000"],
  [AMOUNT, 1e-4, "0.0001"],
  [of("date"), "20240229", "2024-02-29"],
  [of("date"), "00000000", null],
  [of("date"), "0000-00-00", null],
  [of("date"), "        ", null],
  [of("time"), "240000", "24:00:00"],
  [of("time"), "08:30", "08:30:00"],
  [of("utclong"), "2026-03-01T09:30:00.1234567+01:00", "2026-03-01T08:30:00.1234567Z"],
  [of("int1"), "255", 255],
  [of("int8"), -(2n ** 63n), "-9223372036854775808"],
  [of("float"), "1.5E+03", 1500],
  [of("decfloat16"), "1.20e20", "120000000000000000000"],
  [RAW3, "AQI=", Uint8Array.of(1, 2, 0)],
])("%j takes %s", (type, given, expected) => {
  expect(normaliser(type)(given)).toEqual(expected);
  expect(normaliser(type)(expected)).toEqual(expected);
});

test.each([
  [CHAR4, "abcde", "has 5 characters, and the field holds 4"],
  [CHAR4, "abc😀", "has 5 characters"],
  [CHAR4, {}, "is not text"],
  [NUMC4, "12345", "holds 4"],
  [NUMC4, -1, "digits"],
  [AMOUNT, 0.1 + 0.2, "17 decimals"],
  [AMOUNT, "1e19", "19 digits before the point"],
  [AMOUNT, "1,5", "not a number"],
  [AMOUNT, 2 ** 60, "Give it as text"],
  [of("date"), "2023-02-29", "not a date"],
  [of("date"), new Date(0), "not a date"],
  [of("time"), "24:00:01", "not a time"],
  [of("utclong"), "2026-03-01T09:30:00", "with its zone"],
  [of("int1"), 256, "0 to 255"],
  [of("int4"), "1.0000000000000000001", "whole number"],
  [of("int8"), 2n ** 63n, "eight bytes"],
  [of("float"), Number.NaN, "NaN is not a finite"],
  [of("decfloat16"), "1.2345678901234567", "16 digits"],
  [RAW3, "AQIDBA==", "4 bytes"],
  [RAW3, "no!!", "base64"],
])("%j refuses %s", (type, given, reason) => {
  expect(() => normaliser(type)(given)).toThrow(reason);
});

test("an error names the way to its field", () => {
  const send = (input) => () => normaliseParameters(POST, "request", input);
  expect(send({ items: [{}, { code: "toolong" }] })).toThrow(/^ITEMS\[2\]-CODE: "toolong" has 7/);
  expect(send({ ITEMS: [{ COED: "a" }] })).toThrow('ITEMS[1]: There is no field "COED". Did you mean "CODE"?');
  expect(send({ ITEMS: [{ code: "a", CODE: "b" }] })).toThrow("ITEMS[1]-CODE: It is given twice");
  expect(send({ ITEMS: {} })).toThrow("ITEMS: {} is not a list");
  expect(send({ NUMBER: 1 })).toThrow('no input of Z_POST named "NUMBER"');
});

test("a structure goes to JSON and back", () => {
  const json = abapToJson(initialValue(ITEM));
  expect(json).toEqual({ CODE: "", DUE: null, RAW: "AAAA" });
  expect(normaliser(ITEM)(json)).toEqual(initialValue(ITEM));
});

test("only keys of digits get and lose zeros", () => {
  expect(["1001", " 0001001", "P-10", ""].map((key) => addLeadingZeros(key, 6))).toEqual([
    "001001",
    "001001",
    "P-10",
    "",
  ]);
  expect(["001001", "000", "00A1"].map(removeLeadingZeros)).toEqual(["1001", "0", "00A1"]);
  expect(() => addLeadingZeros("1234567", 6)).toThrow("holds 6");
});

test("flags", () => {
  expect(["X", " ", "-", null].map(fromFlag)).toEqual([true, false, false, false]);
  expect(() => fromFlag("no")).toThrow("no flag");
});

test("packed numbers keep every digit, and round as whole numbers do", () => {
  const units = fc.bigInt({ min: 1n - 10n ** 23n, max: 10n ** 23n - 1n });
  const keepsDigits = (amount) => {
    const text = normaliser(AMOUNT)(`${amount}e-4`);
    expect(BigInt(text.replace(".", ""))).toBe(amount);
    const rounded = formatDecimal(roundDecimal(parseDecimal(text), 2), 2);
    expect(BigInt(rounded.replace(".", ""))).toBe((amount + (amount < 0n ? -50n : 50n)) / 100n);
  };
  fc.assert(fc.property(units, keepsDigits), { seed: 1 });
});

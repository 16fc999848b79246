import fc from "fast-check";
import { expect, test } from "vitest";
import { indentJson } from "./json-text.ts";

test("lays any JSON out as JSON.stringify would", () => {
  fc.assert(
    fc.property(fc.jsonValue(), (value) => {
      expect(indentJson(JSON.stringify(value, null, "\t"))).toBe(JSON.stringify(value, null, 2));
    }),
    { seed: 1 },
  );
});

test("keeps every digit", () =>
  expect(indentJson("[12345678901234567890.10]")).toBe("[\n  12345678901234567890.10\n]"));

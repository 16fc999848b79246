import { expect, test } from "vitest";
import { modelOf } from "../../test/support/model.ts";
import { MAX_TEXT_LENGTH, toValue } from "./values.ts";

const model = modelOf();
const value = (name, input) => toValue(model.property("Tag", name), input);

test.each([
  ["ACTIVE", false, false],
  ["COUNT", -0, 0],
  ["NAME", "", null],
  ["INSTALLED", "2024-02-29", "2024-02-29"],
  ["SEEN", "2026-03-31T14:30+02:00", "2026-03-31T12:30:00.000Z"],
  ["SEEN", new Date(0), "1970-01-01T00:00:00.000Z"],
  ["GRADE", "b", "b"],
])("%s takes %j", (name, input, stored) => {
  expect(value(name, input)).toBe(stored);
});

test.each([
  ["COUNT", 1.5, "a whole number"],
  ["FLOW", Number.NaN, "a number"],
  ["FLOW", "1", "a number"],
  ["NAME", 1, "text"],
  ["INSTALLED", "2023-02-29", "a date"],
  ["SEEN", "2026-03-31T14:30:00", "with its zone"],
  ["SEEN", "2026-02-31T14:30:00Z", "with its zone"],
  ["GRADE", "c", "not in the pick list"],
])("%s refuses %j", (name, input, reason) => {
  expect(() => value(name, input)).toThrow(reason);
});

test("text over the limit is refused, not cut", () => {
  expect(() => value("NAME", "x".repeat(MAX_TEXT_LENGTH + 1))).toThrow("100000 fit");
});

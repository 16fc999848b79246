import { expect, test } from "vitest";
import { parseTraceparent, traceIdOf, traceparentFrom } from "./traceparent.ts";

const [TRACE, PARENT] = ["a1".repeat(16), "b2".repeat(8)];

test.each([
  [`00-${TRACE}-${PARENT}-00`, `00-${TRACE}-${PARENT}-00`],
  [`01-${TRACE}-${PARENT}-01-later`, `00-${TRACE}-${PARENT}-01`],
  [`00-${TRACE}-${PARENT}-01-later`, undefined],
  [`ff-${TRACE}-${PARENT}-01`, undefined],
  [`00-${"0".repeat(32)}-${PARENT}-01`, undefined],
  [`00-${TRACE}-${"0".repeat(16)}-01`, undefined],
  [`00-${TRACE.toUpperCase()}-${PARENT}-01`, undefined],
  [`00-${TRACE}-${PARENT}-01\n`, undefined],
  [undefined, undefined],
])("the header %j is read as %j", (header, expected) => {
  expect(parseTraceparent(header)).toBe(expected);
});

test("a UUID begins a valid trace", () => {
  const uuid = crypto.randomUUID();
  expect(traceIdOf(parseTraceparent(traceparentFrom(uuid)))).toBe(uuid.replaceAll("-", ""));
});

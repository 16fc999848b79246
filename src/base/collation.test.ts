import fc from "fast-check";
import { expect, test } from "vitest";
import { compareSortable, compareTexts, sortable } from "./collation.ts";

test("prepared texts sort exactly as the collator sorts them", () => {
  const unit = fc.oneof(fc.constantFrom(..."0019 -aAbzäÅéñçßø\u0308"), fc.string({ minLength: 1, maxLength: 1 }));
  const text = fc.string({ unit, maxLength: 5 });
  fc.assert(
    fc.property(
      text,
      text,
      text,
      (start, a, b) =>
        Math.sign(compareSortable(sortable(start + a), sortable(start + b))) === compareTexts(start + a, start + b),
    ),
    { seed: 1, numRuns: 30_000 },
  );
  expect(sortable("Rückspülpumpe P-10").key).toBeDefined();
});

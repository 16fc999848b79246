import fc from "fast-check";
import { expect, test } from "vitest";
import { CLASH_MARK, mergeTexts } from "./merge.ts";

const merge = (...texts) =>
  mergeTexts(...texts.map((text) => [...text].join("\n")))
    .split("\n")
    .join(" ");

test("changes of different lines are both made, and the same change once", () => {
  expect(merge("abcd", "Abcd", "aBcde")).toBe("A B c d e");
  expect(merge("abcd", "xabcd", "abd")).toBe("x a b d");
  expect(merge("abc", "aXc", "aXc")).toBe("a X c");
});

test("where both have changed or added at one place, both stay between marks", () => {
  expect(merge("abc", "aXc", "aYc")).toBe(`a ${CLASH_MARK} X ======= Y >>>>>>> the server's file c`);
  expect(merge("ab", "abX", "abY")).toContain("X ======= Y");
  expect(merge("abc", "abXc", "ac")).toContain("b X ======= >>>>>>>");
});

test("no new line of either side is lost, and an unchanged side changes nothing", () => {
  const base = "a\nb\nc\nd\ne\n";
  const changed = (mark) =>
    fc.array(fc.constantFrom("keep", "keep", "drop", "change", "add"), { minLength: 6, maxLength: 6 }).map((acts) =>
      base
        .split("\n")
        .flatMap((line, at) => ({ keep: [line], drop: [], change: [mark + at], add: [mark + at, line] })[acts[at]])
        .join("\n"),
    );
  fc.assert(
    fc.property(changed("M"), changed("T"), (mine, theirs) => {
      expect([mergeTexts(base, mine, base), mergeTexts(base, base, theirs)]).toEqual([mine, theirs]);
      const added = `${mine}\n${theirs}`.match(/[MT]\d/g) ?? [];
      expect(mergeTexts(base, mine, theirs).split("\n")).toEqual(expect.arrayContaining(added));
    }),
    { numRuns: 500, seed: 1 },
  );
});

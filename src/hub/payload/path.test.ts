import fc from "fast-check";
import { expect, test } from "vitest";
import { Problem } from "../../base/problem.ts";
import { PayloadPath } from "./path.ts";

const PAYLOAD = {
  header: { id: "0004711", "content-type": "x", amount: 0 },
  items: [
    { f: "ABC", g: "set", lines: [{ n: 1 }] },
    { f: "ABC", g: "", plant: 1000, text: "it's [a] and b" },
    { f: "XYZ" },
  ],
};

test.each([
  ["header-id", "0004711"],
  ["header.id", "0004711"],
  ["HEADER-ID", "0004711"],
  ["header-amount", "0"],
  ["header-'content-type'", "x"],
  ["header-id+3(2)", "47"],
  ["header-id+5", "11"],
  ["header-id(3)", "000"],
  ["items[1]-g", "set"],
  ["items[1]-lines[1].n", "1"],
  ["items[f=ABC and g='']-plant", "1000"],
  ["items[ f = XYZ AND g='' ]-f+1(1)", "Y"],
  ["items[plant=1000]-f", "ABC"],
  ["items[text='it''s [a] and b']-plant", "1000"],
  ["items[4]-f", undefined],
  ["items[f=NOPE]-f", undefined],
  ["items-f", undefined],
  ["header", undefined],
  ["header-constructor-name", undefined],
  ["items-length", undefined],
])("%s", (path, value) => expect(new PayloadPath(path).readText(PAYLOAD)).toBe(value));

test.each([
  ["a--b", 3],
  ["a[", 3],
  ["a[f=1 or g=2]", 7],
  ["a+1(2)-b", 2],
  ["a[0]", 5],
  ["", 1],
])("%j is refused at column %i", (path, column) => expect(() => new PayloadPath(path)).toThrow(`column ${column} `));

test("any text is a path or a problem, and any path reads any payload", () => {
  const text = fc.string({
    unit: fc.constantFrom("a", "1", "-", ".", "[", "]", "=", "'", " and ", "+", "(", ")"),
    maxLength: 12,
  });
  let parsed = 0;
  fc.assert(
    fc.property(text, fc.jsonValue(), (path, payload) => {
      try {
        new PayloadPath(path).read(payload);
        parsed++;
      } catch (error) {
        expect(error).toBeInstanceOf(Problem);
      }
    }),
    { seed: 1, numRuns: 2000 },
  );
  expect(parsed).toBeGreaterThan(20);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { readCells, writeCells } from "./clipboard.ts";

test("cells are read as a spreadsheet copies them", () => {
  expect(readCells('a\t\t"two\r\nlines, ""quoted"""\r\n"A" pump\t3" pipe\t\r\n\r\n')).toEqual([
    ["a", "", 'two\nlines, "quoted"'],
    ['"A" pump', '3" pipe', ""],
    [""],
  ]);
});

test("a copied text is no formula, and a negative number stays a number", () => {
  expect(writeCells([["=1+1", "-5.5", "-A1"]])).toBe("'=1+1\t-5.5\t'-A1\n");
});

test("what is copied is pasted unchanged", () => {
  const text = fc.string({ unit: fc.constantFrom("a", '"', "\t", "\n", "'", "=", "-", "1", " ") });
  const rows = fc.array(fc.array(text, { minLength: 1 }), { minLength: 1 });
  fc.assert(
    fc.property(rows, (cells) => void expect(readCells(writeCells(cells))).toEqual(cells)),
    { numRuns: 500, seed: 1 },
  );
});

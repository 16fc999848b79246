import { shieldFormula, unshieldFormula } from "../../../base/formulas.ts";

/** A cell is in quotes only if they close right before its end. Excel leaves `"A" pump` as it is. */
const CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/gy;

/** The rows of cells that a spreadsheet has copied. */
export function readCells(copied: string): string[][] {
  const rows: string[][] = [[]];
  for (const [, quoted, plain = "", end] of copied.replace(/\r\n?/g, "\n").replace(/\n$/, "").matchAll(CELL)) {
    rows.at(-1)?.push(unshieldFormula(quoted?.replaceAll('""', '"') ?? plain));
    if (end === "") break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

export function writeCells(rows: string[][]): string {
  function write(text: string): string {
    const safe = /^-[\d.,]+$/.test(text) ? text : shieldFormula(text);
    return /[\t\n]|^"/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  }
  return rows.map((cells) => `${cells.map(write).join("\t")}\n`).join("");
}

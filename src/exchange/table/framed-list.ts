import { type Table, tableFromRows } from "./table.ts";

const FRAMED = /^\s*\|.*\|\s*$/;
const RULE = /^\s*[|+]?-{3,}[-|+]*\s*$/;

/** SAP's "unconverted" list download: rows between bars, with rules of hyphens. */
export function isFramedList(text: string): boolean {
  const top = text.split("\n", 40);
  return top.some((line, index) => RULE.test(line) && FRAMED.test(top[index + 1] ?? ""));
}

/** Page titles stand outside the frame, and totals have asterisks, and at most a number, in their first cell. */
export function readFramedList(text: string, columns: readonly string[]): Table {
  const lines = text
    .split("\n")
    .flatMap((each, index) =>
      /^\s*\|/.test(each) && !RULE.test(each) ? { line: index + 1, text: each.trimEnd() } : [],
    );
  const rowsBy = (split: (line: string) => string[]): Table["rows"] =>
    lines.map(({ line, text: each }) => ({ line, cells: split(each).map((cell) => cell.trim().normalize()) }));
  const atBars = (line: string): string[] => line.split("|").slice(1, -1);
  const { header } = tableFromRows(rowsBy(atBars), columns);

  // A bar inside a cell is text, where the row has the header's bars in their places.
  const bars = [...(lines.find(({ line }) => line === header.line)?.text ?? "").matchAll(/\|/g)].map(
    ({ index }) => index,
  );
  const rows = rowsBy((line) =>
    bars.every((at) => line[at] === "|")
      ? bars.slice(1).map((end, index) => line.slice((bars[index] ?? 0) + 1, end))
      : atBars(line),
  );
  return tableFromRows(
    rows.filter(({ cells }) => !/^\*+[\s\d.,-]*$/.test(cells[0] ?? "")),
    columns,
  );
}

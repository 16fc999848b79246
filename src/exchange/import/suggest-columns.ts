import type { Cell } from "../table/numbers.ts";
import type { Table } from "../table/table.ts";

/** Up to this share of a column, cells that do not fit are taken for mistakes. */
export const MISTAKES = 0.1;
const MOST_LINES_NAMED = 5;

export interface Column {
  header: string;
  name: string;
  cells: Cell[];
  distinct: Set<string>;
}

export function columnsOf({ header, rows }: Table): Column[] {
  const taken = new Set(["PARENT"]);
  return header.cells.flatMap((text, position) => {
    if (text === "") return [];
    const stem = text
      .replace(/(\p{Ll})(\p{Lu})/gu, "$1_$2")
      .toUpperCase()
      .replace(/[^\p{L}\d]+/gu, "_")
      .replace(/^_|_$/g, "")
      .replace(/^(?!\p{L})/u, "C")
      .slice(0, 60);
    let name = stem;
    for (let number = 2; taken.has(name); number++) name = `${stem}_${number}`;
    taken.add(name);
    const cells = rows.flatMap(({ line, cells: { [position]: cell } }) => (cell ? { line, text: cell } : []));
    return { header: text, name, cells, distinct: new Set(cells.map((cell) => cell.text)) };
  });
}

export function linesOf(places: { line: number }[]): string {
  const lines = places.slice(0, MOST_LINES_NAMED).map(({ line }) => line);
  const more = places.length > lines.length ? ` and ${places.length - lines.length} more` : "";
  return `${places.length === 1 ? "line" : "lines"} ${lines.join(", ")}${more}`;
}

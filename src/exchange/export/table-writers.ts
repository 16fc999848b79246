import { shieldFormula } from "../../base/formulas.ts";
import { Problem } from "../../base/problem.ts";
import type { MappingSource } from "../import/mapping-schema.ts";
import { toCsv } from "../table/csv.ts";
import type { OutCell, OutTable } from "./table.ts";

type TableWriter = (table: OutTable, source: MappingSource) => Promise<string | Uint8Array>;

const [MOST_SHEET_ROWS, MOST_CELL_CHARACTERS] = [1_048_575, 32_767];

function delimited({ columns, rows }: OutTable, delimiter: string): string {
  const cellText = (cell: OutCell | undefined): string =>
    typeof cell?.value === "string" ? shieldFormula(cell.text) : (cell?.text ?? "");
  return toCsv([columns.map(shieldFormula), ...rows.map((row) => row.map(cellText))], delimiter);
}

function jsonRows({ columns, rows }: OutTable): string[] {
  return rows.map((row) =>
    JSON.stringify(Object.fromEntries(columns.map((column, index) => [column, row[index]?.value ?? null]))),
  );
}

/** Text goes into text cells, which never run. A date-time stays ISO text, since a date cell has no zone. */
async function workbook({ columns, rows }: OutTable, { sheet }: MappingSource): Promise<Uint8Array> {
  if (
    rows.length > MOST_SHEET_ROWS ||
    rows.some((row) => row.some((cell) => (cell?.text.length ?? 0) > MOST_CELL_CHARACTERS))
  )
    throw new Problem(
      "too_large",
      `A sheet holds ${MOST_SHEET_ROWS} rows, and a cell ${MOST_CELL_CHARACTERS} characters. Export as CSV.`,
    );
  const { default: writeWorkbook } = await import("write-excel-file/node");
  const data = rows.map((row) =>
    row.map((cell) => {
      if (!cell) return null;
      // Excel's calendar starts in 1900, with a leap day that never was.
      if (cell.type === "date" && cell.text >= "1900-03")
        return { type: Date, value: new Date(cell.text), format: "yyyy-mm-dd" };
      return typeof cell.value === "string" ? { type: String, value: cell.text, format: "@" } : cell.value;
    }),
  );
  const header = columns.map((value) => ({ type: String, value, fontWeight: "bold" as const }));
  return writeWorkbook([header, ...data], {
    sheet,
    stickyRowsCount: 1,
    columns: columns.map(() => ({ width: 20 })),
  }).toBuffer();
}

/** By the file's ending. */
export const TABLE_WRITERS = new Map<string, TableWriter>([
  ["csv", async (table, { delimiter, decimal }) => delimited(table, delimiter ?? (decimal === "," ? ";" : ","))],
  ["tsv", async (table) => delimited(table, "\t")],
  ["xlsx", workbook],
  ["json", async (table) => `[\n${jsonRows(table).join(",\n")}\n]\n`],
  [
    "jsonl",
    async (table) =>
      jsonRows(table)
        .map((row) => `${row}\n`)
        .join(""),
  ],
]);

import { extname } from "node:path";
import { unshieldFormula } from "../../base/formulas.ts";
import { type Input, requireFitsInMemory, startOf, wholeOf } from "../input.ts";
import { isWorkbook, streamText, type TextStream } from "../text.ts";
import { type CsvOptions, openCsv } from "./csv.ts";
import { isFramedList, readFramedList } from "./framed-list.ts";
import { isJsonLines, openJsonLines, readJson } from "./json.ts";
import { LineProblem, type Row, streamOf, type Table, type TableStream } from "./table.ts";
import type { WorkbookOptions } from "./workbook.ts";

/** Room for title rows and the widest header. */
const TOP_CHARACTERS = 60_000;

export interface ReadOptions extends CsvOptions, WorkbookOptions {
  shielded?: boolean | undefined;
  encoding?: string | undefined;
  onNotice?: ((notice: string) => void) | undefined;
}

/** The table in a file of any of the formats. The content decides, since SAP calls its text downloads .xls. */
export async function openTable(input: Input, options: ReadOptions): Promise<TableStream> {
  const start = await startOf(input);
  if (isWorkbook(start))
    return streamOf(await (await import("./workbook.ts")).readWorkbook(await wholeOf(input), options));
  if (start.toString("hex", 0, 4) === "d0cf11e0")
    throw new LineProblem(1, "This is an old .xls workbook, or one with a password. Save it as .xlsx without one.");
  const text = await streamText(input, { encoding: options.encoding });
  if (text.notice) options.onNotice?.(text.notice);
  const top = await upTo(text, TOP_CHARACTERS);
  const whole = (): Promise<string> => {
    requireFitsInMemory(input);
    return upTo(text, Number.POSITIVE_INFINITY);
  };

  if (/^\.(json|jsonl|ndjson)$/i.test(extname(input.name)) || /^\s*(\[\s*)?\{\s*"/.test(top)) {
    // A first line may be longer than the top.
    const json = isJsonLines(top) ? top : await whole();
    return isJsonLines(json)
      ? openJsonLines(text, options.columns, options.onProgress)
      : streamOf(readJson(json, options.columns));
  }
  if (/^\s*<(\?xml|\w+[\s>])/.test(top) && /\.xml$/i.test(input.name))
    throw new LineProblem(1, "This is XML. Its mapping is a <UbikXMLMap>.");
  const table = isFramedList(top)
    ? streamOf(readFramedList(await whole(), options.columns))
    : await openCsv(top, text, options);
  const isShielded = options.shielded ?? start.toString("hex", 0, 3) === "efbbbf";
  return isShielded ? { ...table, batches: unshielded(table) } : table;
}

export async function readTable(input: Input, options: ReadOptions): Promise<Table> {
  const { batches, ...table } = await openTable(input, options);
  const all: Row[][] = [];
  for await (const rows of batches) all.push(rows);
  return { ...table, rows: all.flat() };
}

async function upTo(text: TextStream, characters: number): Promise<string> {
  let start = "";
  for await (const piece of text.pieces()) {
    start += piece;
    if (start.length >= characters) break;
  }
  return start;
}

async function* unshielded({ batches }: TableStream): AsyncGenerator<Row[]> {
  for await (const rows of batches) yield rows.map((row) => ({ ...row, cells: row.cells.map(unshieldFormula) }));
}

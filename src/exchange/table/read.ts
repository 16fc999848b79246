import { extname } from "node:path";
import { isRecord } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import { messageOf } from "../../base/problem.ts";
import { decodeText, isWorkbook } from "../text.ts";
import { type CsvOptions, readCsv, unshieldFormula } from "./csv.ts";
import { isFramedList, readFramedList } from "./framed-list.ts";
import { headerKey, headerMatches, LineProblem, type Table, tableFromJson } from "./table.ts";
import type { WorkbookOptions } from "./workbook.ts";

export interface ReadOptions extends CsvOptions, WorkbookOptions {
  shielded?: boolean | undefined;
  encoding?: string | undefined;
  onNotice?: ((notice: string) => void) | undefined;
}

/** The table in a file of any of the formats. The content decides, since SAP calls its text downloads .xls. */
export async function readTable(path: string, bytes: Buffer, options: ReadOptions): Promise<Table> {
  if (isWorkbook(bytes)) return (await import("./workbook.ts")).readWorkbook(bytes, options);
  if (bytes.toString("hex", 0, 4) === "d0cf11e0")
    throw new LineProblem(1, "This is an old .xls workbook, or one with a password. Save it as .xlsx without one.");
  const { text, notice } = decodeText(bytes, options.encoding);
  if (notice) options.onNotice?.(notice);
  if (/^\.(json|jsonl|ndjson)$/i.test(extname(path)) || /^\s*(\[\s*)?\{\s*"/.test(text)) return readJson(text, options);
  if (/^\s*<(\?xml|\w+[\s>])/.test(text) && /\.xml$/i.test(path))
    throw new LineProblem(1, "This is XML. Its mapping is a <UbikXMLMap>.");
  const table = isFramedList(text) ? readFramedList(text, options.columns) : await readCsv(text, options);
  const isShielded = options.shielded ?? bytes.toString("hex", 0, 3) === "efbbbf";
  for (const row of isShielded ? table.rows : []) row.cells = row.cells.map(unshieldFormula);
  return table;
}

/** An array of objects, an object around one such array, or an object on each line. */
function readJson(text: string, { columns }: ReadOptions): Table {
  const lines = text.split("\n").flatMap((each, index) => (each.trim() ? { text: each, line: index + 1 } : []));
  if (lines.length === 0) throw new LineProblem(1, "The file is empty.");
  const isByLine = lines.length > 1 && /^\s*\{.*\}\s*$/.test(lines[0]?.text ?? "");
  const records = isByLine ? lines.map((each) => parse(each.text, each.line)) : unwrap(parse(text, 1), columns);
  const lineOf = (index: number): number => (isByLine ? (lines[index]?.line ?? 0) : index + 1);
  const numbered = records.map((record, index) => {
    if (!isRecord(record))
      throw new LineProblem(lineOf(index), "A row must be an object with a field for each column.");
    const numbers = Object.entries(record).filter(([, value]) => typeof value === "number");
    const [long] =
      numbers.find(
        ([, value]) => Math.abs(Number(value)) > Number.MAX_SAFE_INTEGER && Math.abs(Number(value)) < 1e21,
      ) ?? [];
    if (long)
      throw new LineProblem(lineOf(index), `"${long}" has more digits than a JSON number holds. Put it in quotes.`);
    return numbers.map(([name]) => headerKey(name));
  });
  const { header, rows } = tableFromJson(
    records,
    columns.length > 0 ? columns : [...new Set(records.flatMap((each) => Object.keys(each ?? {})))],
  );
  const keys = header.cells.map(headerKey);
  return {
    header,
    rows: rows.map(({ cells }, index) => ({
      line: lineOf(index),
      cells,
      numbers: numbered[index]?.map((key) => keys.indexOf(key)),
    })),
  };
}

/** An object that has the columns itself is a row, whatever lists it holds. */
function unwrap(content: Json, columns: readonly string[]): Json[] {
  if (Array.isArray(content)) return content;
  if (
    !isRecord(content) ||
    (columns.length > 0 && headerMatches(Object.keys(content), columns) === new Set(columns.map(headerKey)).size)
  )
    return [content];
  const lists = Object.values(content).filter((each): each is Json[] => Array.isArray(each) && each.every(isRecord));
  return lists.sort((a, b) => b.length - a.length)[0] ?? [content];
}

function parse(text: string, firstLine: number): Json {
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = messageOf(error);
    const position = Number(/position (\d+)/.exec(message)?.[1] ?? (message.includes("end of JSON") ? text.length : 0));
    throw new LineProblem(
      firstLine + text.slice(0, position).split("\n").length - 1,
      `This is not JSON: ${message.replace(/\s+/g, " ")}`,
    );
  }
}

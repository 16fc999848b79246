import { getOrCreate, isRecord } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import { messageOf } from "../../base/problem.ts";
import type { TextStream } from "../text.ts";
import {
  headerKey,
  headerMatches,
  LineProblem,
  MAX_ROW_BYTES,
  type Row,
  type Table,
  type TableStream,
} from "./table.ts";

interface JsonRow {
  line: number;
  fields: Record<string, Json>;
}

/** An array of objects, or an object around one such array. */
export function readJson(text: string, columns: readonly string[]): Table {
  if (text.trim() === "") throw new LineProblem(1, "The file is empty.");
  const table = tableFromJson(unwrap(parse(text, 1), columns), columns);
  for (const row of table.rows) requireExactNumbers(row, table.header);
  return table;
}

/** JSON objects as a table with the given columns. A row's number stands for its line. */
export function tableFromJson(content: Json, columns: readonly string[], isSparse = false): Table {
  const records = [content].flat().map((record, index) => jsonRow(record, index + 1));
  const names = new Set(records.flatMap(({ fields }) => Object.keys(fields)));
  const header = { line: 1, cells: isSparse || records.length === 0 ? [...columns] : presentColumns(columns, names) };
  return { header, rows: records.map(rowMaker(header)) };
}

/** Whether a text starts with an object on a line of its own, and goes on. */
export function isJsonLines(text: string): boolean {
  return /^\s*\{[^\n]*\}[^\S\n]*\n\s*\S/.test(text);
}

/** It first reads ahead until every column has been seen, which as a rule is in the first row. */
export async function openJsonLines(
  text: TextStream,
  columns: readonly string[],
  onProgress?: (share: number) => void,
): Promise<TableStream> {
  const names = new Set<string>();
  for await (const records of readLines(text.pieces())) {
    for (const { fields } of records) for (const name in fields) names.add(name);
    if (columns.length > 0 && presentColumns(columns, names).length === columns.length) break;
  }
  const header = { line: 1, cells: presentColumns(columns, names) };
  const toRow = rowMaker(header);
  async function* batches(): AsyncGenerator<Row[]> {
    for await (const records of readLines(text.pieces(onProgress))) {
      const rows = records.map(toRow);
      for (const row of rows) requireExactNumbers(row, header);
      yield rows;
    }
  }
  return { header, batches: batches() };
}

async function* readLines(pieces: AsyncIterable<string>): AsyncGenerator<JsonRow[]> {
  let [line, rest] = [1, ""];
  const take = (text: string): JsonRow[] => {
    const own = line++;
    return text.trim() === "" ? [] : [jsonRow(parse(text, own), own)];
  };
  for await (const piece of pieces) {
    const [first, ...others] = piece.split("\n");
    const lines = [rest + first, ...others];
    rest = lines.pop() ?? "";
    yield lines.flatMap(take);
    if (rest.length > MAX_ROW_BYTES) throw new LineProblem(line, `This row has more than ${MAX_ROW_BYTES / 1e6} MB.`);
  }
  yield take(rest);
}

function jsonRow(fields: Json, line: number): JsonRow {
  if (!isRecord(fields)) throw new LineProblem(line, "A row must be an object with a field for each column.");
  return { line, fields };
}

/** A column that no row has is left out, to be reported as missing rather than read as empty. Asking for none gives all. */
function presentColumns(columns: readonly string[], names: Set<string>): string[] {
  const keys = new Set([...names].map(headerKey));
  return columns.length > 0 ? columns.filter((name) => keys.has(headerKey(name))) : [...names];
}

function rowMaker(header: Row): (record: JsonRow) => Row {
  const keys = header.cells.map(headerKey);
  const keysByName = new Map<string, string>();
  return ({ line, fields }) => {
    const byKey = new Map<string, Json | undefined>();
    for (const name in fields)
      byKey.set(
        getOrCreate(keysByName, name, () => headerKey(name)),
        fields[name],
      );
    const values = keys.map((key) => byKey.get(key) ?? "");
    return {
      line,
      cells: values.map((value) => (typeof value === "object" ? JSON.stringify(value) : String(value).trim())),
      numbers: values.flatMap((value, position) => (typeof value === "number" ? position : [])),
    };
  };
}

function requireExactNumbers({ line, cells, numbers = [] }: Row, header: Row): void {
  for (const position of numbers) {
    const size = Math.abs(Number(cells[position]));
    if (size > Number.MAX_SAFE_INTEGER && size < 1e21)
      throw new LineProblem(
        line,
        `"${header.cells[position]}" has more digits than a JSON number holds. Put it in quotes.`,
      );
  }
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

import { unzipSync, zipSync } from "fflate";
import readSheets from "read-excel-file/node";
import { messageOf, Problem } from "../../base/problem.ts";
import { unknownName } from "../../base/suggest.ts";
import {
  BROKEN,
  headerMatches,
  LineProblem,
  MOST_LINES_ABOVE_HEADER,
  type Row,
  type Table,
  tableFromRows,
} from "./table.ts";

const MAX_UNPACKED_BYTES = 250_000_000;

const BUILT_IN_DURATION_FORMAT = "46";

export interface WorkbookOptions {
  columns: readonly string[];
  /** Default: the first of those with the most of the columns. */
  sheet?: string | undefined;
}

export async function readWorkbook(bytes: Buffer, { columns, sheet }: WorkbookOptions): Promise<Table> {
  const sheets = await sheetsOf(bytes);
  const names = sheets.map(({ name }) => name);
  const [best] = sheets
    .filter(({ name }) => (sheet ?? name) === name)
    .map(({ name, data }) => ({ name, rows: data.map(toRow) }))
    .sort((a, b) => fitOf(b.rows, columns) - fitOf(a.rows, columns));
  if (!best) throw new LineProblem(1, sheet === undefined ? "The file is empty." : unknownName("sheet", sheet, names));
  const all = sheets.filter(({ data }) => data.length > 0).map(({ name }) => name);
  return { ...tableFromRows(best.rows, columns), sheets: { read: best.name, all } };
}

function toRow(cells: unknown[], index: number): Row {
  return {
    line: index + 1,
    cells: cells.map(textOf),
    numbers: cells.flatMap((cell, at) => (typeof cell === "number" ? at : [])),
  };
}

/** With no columns to look for, a table comes before a cover sheet. */
function fitOf(rows: Row[], columns: readonly string[]): number {
  const top = rows.slice(0, MOST_LINES_ABOVE_HEADER + 1);
  if (columns.length === 0 && top.filter(({ cells }) => cells.filter(Boolean).length > 1).length > 1) return 1;
  return Math.max(-1, ...top.map(({ cells }) => headerMatches(cells, columns)));
}

async function sheetsOf(bytes: Buffer): Promise<{ name: string; data: unknown[][] }[]> {
  try {
    return (await readSheets(withinLimit(bytes))).map(({ sheet, data }) => ({ name: sheet, data }));
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw new LineProblem(1, `This is not a whole .xlsx workbook: ${messageOf(error)}`);
  }
}

/** No part is unpacked beyond the size that it declares, so the sum of those is a true limit. */
function withinLimit(bytes: Buffer): Buffer {
  let total = 0;
  const isRead = (name: string): boolean => /\.(xml|rels)$/.test(name);
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      total += isRead(name) ? originalSize : 0;
      return false;
    },
  });
  if (total > MAX_UNPACKED_BYTES)
    throw new LineProblem(1, `The workbook unpacks to more than ${MAX_UNPACKED_BYTES / 1e6} MB. Save it as CSV.`);
  const parts = Object.entries(unzipSync(bytes, { filter: ({ name }) => isRead(name) }));
  const [, styles = []] = parts.find(([name]) => name.endsWith("styles.xml")) ?? [];
  const durations = durationStyles(Buffer.from(styles).toString());
  const mended = parts.map(([name, part]) => [
    name,
    /workbook|worksheets|styles/.test(name) ? Buffer.from(mend(Buffer.from(part).toString(), durations)) : part,
  ]);
  return Buffer.from(zipSync(Object.fromEntries(mended), { level: 0 }));
}

/** The numbers of the cell styles that count hours beyond a day, as [h]:mm does. */
function durationStyles(styles: string): Set<string> {
  const formatOf = (tag: string): string | undefined => /\bnumFmtId="(\d+)"/.exec(tag)?.[1];
  const own = styles.match(/<numFmt\b[^>]*formatCode="[^"]*\[(h+|m+|s+)\][^>]*>/gi) ?? [];
  const formats = [BUILT_IN_DURATION_FORMAT, ...own.map(formatOf)];
  const cellStyles = /<cellXfs\b.*?<\/cellXfs>/s.exec(styles)?.[0].match(/<xf\b[^>]*>/g) ?? [];
  return new Set(cellStyles.flatMap((tag, number) => (formats.includes(formatOf(tag)) ? String(number) : [])));
}

/**
 * The reader takes an error and a formula without a result for an empty cell, and a duration for a date. It knows the
 * 1904 calendar only as "1", and a date's format only with marks between its parts.
 */
function mend(xml: string, durations: Set<string>): string {
  return xml
    .replace('date1904="true"', 'date1904="1"')
    .replace(/formatCode="(yy[ymdhs]*dd[hms]*|ddmm+yy+|mmddyy+)"/gi, 'formatCode="yyyy-mm-dd"')
    .replace(/<c\b([^>]*[^/>])>(.*?)<\/c>/gs, (cell, attributes: string, content: string) => {
      const result = /<v>([^<]+)<\/v>/.exec(content)?.[1];
      const isUnworked = content.includes("<f") && result === undefined && !attributes.includes('t="str"');
      const attribute = (name: string): string => new RegExp(`\\b${name}="(\\w+)"`).exec(attributes)?.[1] ?? "";
      const asText = (text: string): string =>
        `<c ${/\br="\w+"/.exec(attributes)?.[0] ?? ""} t="str"><v>${text}</v></c>`;
      if (isUnworked) return asText(`${BROKEN}a formula without a result. Open the workbook and save it`);
      if (attributes.includes('t="e"')) return asText(`${BROKEN}the error ${result}`);
      const isDuration = durations.size > 0 && durations.has(attribute("s")) && ["", "n"].includes(attribute("t"));
      return isDuration && result !== undefined ? asText(spellDuration(Number(result))) : cell;
    });
}

function spellDuration(days: number): string {
  const seconds = Math.round(Math.abs(days) * 86_400);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return (days < 0 ? "-" : "") + parts.map((part) => String(part).padStart(2, "0")).join(":");
}

/** A date cell has no zone, so it is written as the wall time that it shows. One before 1900 is a time of day. */
function textOf(cell: unknown): string {
  if (cell instanceof Date) {
    const [day = "", time = ""] = new Date(Math.round(cell.getTime() / 1000) * 1000)
      .toISOString()
      .slice(0, 19)
      .split("T");
    if (day >= "1900") return time === "00:00:00" ? day : `${day} ${time}`;
    return day === "1899-12-31" ? `${24 + Number(time.slice(0, 2))}${time.slice(2)}` : time;
  }
  // Excel shows 15 digits, and what it stores beyond those is noise.
  if (typeof cell === "number") return String(Number.isInteger(cell) ? cell : Number(cell.toPrecision(15)));
  return String(cell ?? "")
    .replace(/\r\n?/g, "\n")
    .trim()
    .normalize();
}

import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { bytesInput } from "../input.ts";
import { decodeText } from "../text.ts";
import { DateSurvey, parseWallTime, toInstant } from "./dates.ts";
import { DecimalSurvey, parseNumber } from "./numbers.ts";
import { openTable, readTable } from "./read.ts";

const readCsv = (content, options) => readTable(bytesInput("a.csv", Buffer.from(content)), options);

function surveyed(survey, texts) {
  for (const [index, text] of texts.entries()) survey.add(index + 2, text);
  return survey;
}
const markOf = (texts, prefersPoint) => surveyed(new DecimalSurvey(), texts).decide("c", prefersPoint);
const orderOf = (...texts) => surveyed(new DateSurvey(), texts).decide("c");

describe("CSV", () => {
  test("any cells come back with their lines, whatever the delimiter, encoding and line ends", async () => {
    const cell = fc.string({ unit: fc.constantFrom(...'aÄ0 ,;\t|"\n'), maxLength: 6 }).map((text) => `x${text}y`);
    const form = fc.tuple(
      fc.constantFrom(",", ";", "\t", "|"),
      fc.constantFrom("utf8", "utf-16le", "utf-16be"),
      fc.boolean(),
      fc.constantFrom("\n", "\r\n", "\r"),
    );
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(cell, cell), { maxLength: 6 }),
        form,
        async (rows, [delimiter, encoding, addBOM, end]) => {
          const lines = rows.map((row) => row.map((text) => `"${text.replaceAll('"', '""')}"`).join(delimiter));
          const text = ["Title, of the list", "", `Tag No${delimiter} name`, ...lines].join("\n");
          const bytes = iconv.encode(text.replaceAll("\n", end), encoding, { addBOM });
          const table = await readCsv(bytes, { columns: ["tagNo", "NAME"] });
          expect(table.rows.map(({ cells }) => cells)).toEqual(rows);
          for (const [index, { line }] of table.rows.entries())
            expect(text.split("\n")[line - 1]).toBe(lines[index].split("\n")[0]);
        },
      ),
      { seed: 1, numRuns: 200 },
    );
  });

  test("an inch mark is text, and a sep= line is obeyed", async () => {
    const { rows } = await readCsv('sep=;\na;b\n6" pipe, long;x', { columns: ["a"] });
    expect(rows).toEqual([{ line: 3, cells: ['6" pipe, long', "x"] }]);
  });

  test('spaces may follow a quoted cell, and ="007" is its text', async () => {
    const { rows } = await readCsv('a,b\n"x, y" ,="007"\n"""x""","=""08"""\n"6" pipe,="a"&"b"', { columns: ["a"] });
    expect(rows.map(({ cells }) => cells)).toEqual([
      ["x, y", "007"],
      ['"x"', "08"],
      ['"6" pipe', '="a"&"b"'],
    ]);
  });

  test("a name in the header may be wrapped in its cell", async () => {
    const file = 'The "north" list\n"Tag\nno.";name;flow\nA;B;1';
    for (const columns of [["Tag no.", "name", "flow"], []])
      expect(await readCsv(file, { columns })).toMatchObject({
        header: { line: 2, cells: ["Tag\nno.", "name", "flow"] },
        rows: [{ line: 4, cells: ["A", "B", "1"] }],
      });
  });

  test("a file whose rows are never asked for is not left open", async () => {
    const input = bytesInput("a.csv", Buffer.from("a,b\n".repeat(50_000)));
    let open = 0;
    async function* chunks() {
      open++;
      try {
        yield* input.chunks();
      } finally {
        open--;
      }
    }
    expect([(await openTable({ ...input, chunks }, { columns: ["c"] })).header.cells, open]).toEqual([["a", "b"], 0]);
  });

  test("a file that is not UTF-8 is read as windows-1252, and says so", () => {
    expect(decodeText(iconv.encode("Kühler €", "windows-1252"))).toEqual({
      text: "Kühler €",
      notice: expect.stringContaining("windows-1252"),
    });
    expect(decodeText(iconv.encode("Łódź", "windows-1250"), { encoding: "windows-1250" })).toEqual({ text: "Łódź" });
  });
});

test("a damaged byte in UTF-8, or a script that is not Western, is not guessed at", () => {
  const damaged = Buffer.concat([Buffer.from("a\nKühler\nb"), Buffer.from([0xff])]);
  expect(() => decodeText(damaged)).toThrow(
    expect.objectContaining({ line: 3, message: expect.stringContaining("damaged") }),
  );
  expect(() => decodeText(iconv.encode("a\nНасос", "windows-1251"))).toThrow('name its code page with "encoding"');
});

describe("numbers", () => {
  test("read back as four locales write them", () => {
    const locales = fc.constantFrom(["en", "."], ["de", ","], ["fr", ","], ["de-CH", "."]);
    fc.assert(
      fc.property(fc.integer(), locales, (cents, [locale, mark]) => {
        expect(parseNumber((cents / 100).toLocaleString(locale), mark)).toBe(cents / 100);
      }),
      { seed: 1 },
    );
  });

  test.each(["abc", "1,2,3", "-1-", "0x10", "Infinity", ".", "1.2.3", "12,34"])("%s is none", (text) => {
    expect(parseNumber(text, ".")).toBeUndefined();
  });

  test("SAP's trailing minus", () => expect(parseNumber("1.250,50-", ",")).toBe(-1250.5));

  test("the whole column settles the decimal mark, or nothing does", () => {
    expect(markOf(["1.234", "2,5"], false)).toBe(",");
    expect(markOf(["1,234", "0.125"], false)).toBe(".");
    expect(markOf(["1.234"], true)).toBe(".");
    expect(() => markOf(["1.234"], false)).toThrow("Set decimal");
    expect(() => markOf(["7", "1,234"], true)).toThrow('"1,234" could have');
  });
});

describe("dates", () => {
  test.each([
    ["26/06/2009 15:36", "day-first", "2009-06-26T15:36:00.000Z"],
    ["4/6/16 2:05 PM", "month-first", "2016-04-06T14:05:00.000Z"],
    ["1/2/2024 12:00 am", "day-first", "2024-02-01T00:00:00.000Z"],
    ["2026-03-31 24:00", "day-first", "2026-04-01T00:00:00.000Z"],
    ["20240229", "day-first", "2024-02-29T00:00:00.000Z"],
    ["15-Mar-98", "day-first", "1998-03-15T00:00:00.000Z"],
    ["March 5, 2024", "day-first", "2024-03-05T00:00:00.000Z"],
    ["2024-06-01T07:30:00.25+0200", "day-first", "2024-06-01T05:30:00.250Z"],
  ])("%s", (text, order, instant) => expect(toInstant(parseWallTime(text, order), "UTC")).toBe(instant));

  test.each(["31/02/2024", "2024-13-01", "01/01/2024 25:00", "soon", "45123"])("%s is none", (text) => {
    expect(parseWallTime(text, "day-first")).toBeUndefined();
  });

  test("a wall time in any zone leads back to an instant that shows that time", () => {
    const zones = fc.constantFrom("America/Los_Angeles", "Pacific/Auckland", "Europe/Oslo", "Asia/Kolkata");
    fc.assert(
      fc.property(fc.integer({ min: 2e5, max: 5e5 }), zones, (hours, timeZone) => {
        const shown = (instant) => new Date(instant).toLocaleString("sv", { timeZone });
        const wall = shown(hours * 3_600_000);
        expect(shown(toInstant(parseWallTime(wall, "day-first"), timeZone))).toBe(wall);
      }),
      {
        seed: 1,
        examples: [
          [Date.UTC(2024, 9, 27, 1) / 3_600_000, "Europe/Oslo"],
          [Date.UTC(2024, 2, 31, 1) / 3_600_000, "Europe/Oslo"],
        ],
      },
    );
  });

  test("the whole column settles the order, or nothing does", () => {
    expect(orderOf("03/04/2024", "2024-01-01", "26/06/2009 15:36")).toBe("day-first");
    expect(orderOf("4/6/16", "3/23/15")).toBe("month-first");
    expect(orderOf("03.04.2024")).toBe("day-first");
    expect(() => orderOf("03/04/2024")).toThrow("Set dateOrder");
    expect(() => orderOf("13/04/2024", "04/13/2024")).toThrow("mixes orders");
  });
});

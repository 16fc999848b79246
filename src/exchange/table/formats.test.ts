import { randomBytes } from "node:crypto";
import fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { exchanging } from "../../../test/support/exchange.ts";
import { suggestMapping } from "../import/suggest.ts";
import { bytesInput, MAX_FILE_BYTES } from "../input.ts";
import { readTable } from "./read.ts";

const MODEL = `
classes:
  Tag:
    properties:
      CODE: { type: string }
      NAME: { type: string, multiline: true }
      FLOW: { type: double }
      ON: { type: boolean }
      BUILT: { type: date }
      SEEN: { type: datetime }
      PARENT: { type: link, target: Tag }`;
const MAPPING = `
class: Tag
key: { CODE: code }
properties: { NAME: name, FLOW: flow, ON: "on", BUILT: built, SEEN: seen }
references: { PARENT: { key: { CODE: parent } } }
`;

const ROWS = [
  { code: "007", name: "A|B", flow: -1234.5, on: true, built: "2024-03-04", seen: "2024-03-04T13:30:00Z", parent: "8" },
  { code: 8, name: "Tür", flow: 1.234, on: false },
];
const CONTENT = {
  "007": { NAME: "A|B", FLOW: -1234.5, ON: true, BUILT: "2024-03-04", SEEN: "2024-03-04T13:30:00.000Z", PARENT: "8" },
  8: { NAME: "Tür", FLOW: 1.234, ON: false },
};
const dateCell = (text, format = "dd/mm/yyyy hh:mm") => ({ type: Date, value: new Date(text), format });
const workbook = () =>
  writeWorkbook([
    { sheet: "Notes", data: [["Read me"]] },
    {
      sheet: "Tags",
      data: [
        ["Tag list"],
        [null],
        ["Code", "Name", "Flow", "On", "Built", "Seen", "Parent"],
        ["007", "A|B", -1234.5, true, dateCell(ROWS[0].built, "yyyymmdd"), dateCell(ROWS[0].seen), 8],
        [null],
        [8, "Tür", 1.234, false],
      ],
    },
  ]).toBuffer();

const SAP_LIST = `04.03.2024            Dynamic list display            1
-----------------------------------------------------------------
|Code|Name|    Flow|On|Built     |Seen               |Parent|
|-----------------------------------------------------------|
|007 |A|B |1.234,5-|X |04.03.2024|04.03.2024 13:30:00|8     |
-----------------------------------------------------------------
04.03.2024            Dynamic list display            2
-----------------------------------------------------------------
|Code|Name|    Flow|On|Built     |Seen               |Parent|
|-----------------------------------------------------------|
|8   |Tür |  1,234 |N |00.00.0000|                   |      |
|*   |    |1.233,2-|  |          |                   |      |
-----------------------------------------------------------------`;

test.each([
  ["a.json", JSON.stringify(ROWS, null, 2)],
  ["b.json", JSON.stringify({ count: 2, items: ROWS })],
  ["c.jsonl", `\ufeff${ROWS.map((row) => JSON.stringify(row)).join("\r\n\r\n")}`],
  ["d.xlsx", workbook()],
  ["e.xls", SAP_LIST],
])("%s gives what a clean file does", async (name, file) => {
  const { take, content } = await exchanging(MODEL);
  expect([(await take(await file, MAPPING, { name })).errors, await content()]).toEqual([[], CONTENT]);
});

test("a workbook's errors have its row numbers, and its number cells need no decimal mark", async () => {
  const { take } = await exchanging(MODEL);
  expect((await take(await workbook(), `${MAPPING}decimal: ","`)).created).toBe(2);
  expect(
    (await take(await workbook(), MAPPING.replace("FLOW: flow", "FLOW: name"))).errors.map(({ line }) => line),
  ).toEqual([4, 6]);
  expect((await take(await workbook(), `${MAPPING}sheet: Tgas`)).errors[0].message).toContain('Did you mean "Tags"');
});

test("damaged and oversized files are refused with their cause", async () => {
  const { take } = await exchanging(MODEL);
  const swollen = Buffer.from(zipSync({ "xl/workbook.xml": randomBytes(300_000) }));
  swollen.writeUInt32LE(260e6, swollen.lastIndexOf("PK\x01\x02") + 24);
  for (const [name, file, line, message] of [
    ["a.xlsx", (await workbook()).subarray(0, 900), 1, "not a whole .xlsx"],
    ["b.xlsx", swollen, 1, "more than 250 MB"],
    ["c.xls", Buffer.from("d0cf11e0a1b11ae1", "hex"), 1, "Save it as .xlsx"],
    ["d.jsonl", '{"code":1}\n\n{"code":2,}', 3, "not JSON"],
    ["e.json", '[{"code":12345678901234567890}]', 1, "Put it in quotes"],
  ])
    expect((await take(file, MAPPING, { name })).errors).toEqual([{ line, message: expect.stringContaining(message) }]);
});

test.each(["csv", "tsv", "xlsx", "json", "jsonl"])(
  "an export as %s reads back the same, and no cell is a formula",
  async (ending) => {
    const text = fc
      .string({ unit: fc.constantFrom(..."a=+-@'\",;|\n0ß"), minLength: 1, maxLength: 5 })
      .map((each) => `${each}.`.trim());
    const instant = fc
      .date({ min: new Date("1850-01-01"), max: new Date("2200-01-01"), noInvalidDate: true })
      .map((date) => date.toISOString());
    const values = fc.record(
      {
        NAME: text,
        FLOW: fc.integer().map((each) => each / 1000),
        ON: fc.boolean(),
        SEEN: instant,
        BUILT: instant.map((each) => each.slice(0, 10)),
      },
      { requiredKeys: [] },
    );
    const [first, second] = [await exchanging(MODEL), await exchanging(MODEL)];
    const samples = [{ NAME: '=HYPERLINK("x")' }, ...fc.sample(values, { seed: 1, numRuns: 150 })];
    await first.write(
      samples.map((each, index) => ({
        id: `t${index}`,
        class: "Tag",
        values: { ...each, CODE: `00${index}`, ...(index > 0 && { PARENT: `t${index >> 1}` }) },
      })),
    );
    const name = `out.${ending}`;
    const file = await first.give(name, MAPPING, { class: "Tag" });
    expect([(await second.take(file, MAPPING, { name })).errors, await second.content()]).toEqual([
      [],
      await first.content(),
    ]);
    if (ending === "xlsx")
      expect(Buffer.from(unzipSync(file)["xl/worksheets/sheet1.xml"]).toString()).not.toContain("<f>");
    if (ending.endsWith("sv")) {
      const { rows } = await readTable(bytesInput(name, file), { columns: ["name"], shielded: false });
      expect([rows[0].cells[1], rows.filter(({ cells }) => /^[=+@-]/.test(cells[1]))]).toEqual([
        `'=HYPERLINK("x")`,
        [],
      ]);
    }
  },
);

test("a suggestion has the types, the key and the parent, and says what stays open", async () => {
  const file =
    "Plant list\nText;Tag no.;Above;Cost centre;Flow m³/h;Count;In use;Built;Due\nSite;S;;0100;1,5;1;yes;31.01.2024;03/04/2024\nSite;P;S;0200;2;1;no;;";
  const { model, mapping, notes } = suggestMapping(
    await readTable(bytesInput("a.csv", Buffer.from(file)), { columns: [] }),
    "Tag",
  );
  expect(
    Object.entries(model.classes.Tag.properties)
      .map(([name, { type }]) => `${name} ${type}`)
      .join(", "),
  ).toBe(
    "TEXT string, TAG_NO string, PARENT link, COST_CENTRE string, FLOW_M_H double, COUNT integer, IN_USE boolean, BUILT date, DUE date",
  );
  expect([mapping.key, notes]).toEqual([
    { TAG_NO: "Tag no." },
    ['"Due" can be read in two ways. Set dateOrder in the mapping.'],
  ]);
  const { take } = await exchanging(JSON.stringify(model));
  expect(await take(file, JSON.stringify({ ...mapping, dateOrder: "day-first" }))).toMatchObject({
    created: 2,
    errors: [],
  });
});

test("a few mistakes do not mislead a suggestion, and it names their lines", async () => {
  const suggest = async (lines) =>
    suggestMapping(await readTable(bytesInput("a.csv", Buffer.from(lines.join("\n"))), { columns: [] }), "Tag");
  const sound = Array.from({ length: 20 }, (_, index) => `P${index};Pump ${index};S;${index},5;27.05.2015`);
  const { mapping, notes } = await suggest([
    "Tag;Description;Belongs to;Power;Built",
    "S;Site;;;",
    "P1;Old pump;S;ca. 11;27.05.2015",
    ";No tag;X;1;31.02.2018",
    ...sound,
  ]);
  expect(mapping).toMatchObject({ key: { TAG: "Tag" }, references: { PARENT: { key: { TAG: "Belongs to" } } } });
  expect(notes).toEqual([
    'The key "Tag" is empty or repeated in lines 4, 6, which will be refused.',
    '"Power" is taken as text. It holds numbers, except in line 3: "ca. 11".',
    '"Built" is taken as text. It holds dates, except in line 4: "31.02.2018".',
  ]);
  const steps = await suggest(["Order no;Step", "1;10", "2;10", "3;10", "3;20"]);
  expect([steps.mapping.key, steps.notes]).toEqual([{ ORDER_NO: "Order no", STEP: "Step" }, []]);
});

test("a workbook's error, or a formula without a result, is an error and clears nothing", async () => {
  const { take } = await exchanging(MODEL);
  const parts = unzipSync(await workbook());
  const sheet = Buffer.from(parts["xl/worksheets/sheet2.xml"])
    .toString()
    .replace(/<c r="G4".*?<\/c>/, '<c r="G4" t="e"><f>NA()</f><v>#N/A</v></c>')
    .replace(/<c r="C6".*?<\/c>/, '<c r="C6"><f>1+2</f><v></v></c>');
  expect((await take(zipSync({ ...parts, "xl/worksheets/sheet2.xml": Buffer.from(sheet) }), MAPPING)).errors).toEqual([
    { line: 4, message: 'Column "parent" has the error #N/A.' },
    { line: 6, message: expect.stringContaining("a formula without a result") },
  ]);
});

test("a number stays that number under a column's decimal comma, and a lone record is no wrapper", async () => {
  const { take, content } = await exchanging(MODEL);
  const mapping = 'class: Tag\nkey: { CODE: code }\nproperties: { FLOW: { column: flow, decimal: "," } }';
  await take(await workbook(), mapping);
  await take('{"code":"J","flow":2.125,"parts":[{"code":"K","flow":1}]}', mapping);
  expect(await content()).toEqual({ "007": { FLOW: -1234.5 }, 8: { FLOW: 1.234 }, J: { FLOW: 2.125 } });
});

test("a row of an SAP list that is cut off is an error, and one that starts with an asterisk may be data", async () => {
  const { take, content } = await exchanging(MODEL);
  const { errors } = await take(`${SAP_LIST}\n|* 9|||||||\n|*x|||||||\n|10  |Cut`, MAPPING, { skipErrors: true });
  expect([errors.map(({ line }) => line), Object.keys(await content()).sort()]).toEqual([[16], ["*x", "007", "8"]]);
});

test("a workbook's duration is its hours, however many", async () => {
  const { take, content } = await exchanging(MODEL);
  const rows = [0.25, 1.5, 2.1, 400].map((value) => [`${value}`, { type: Number, value, format: "[h]:mm" }]);
  const file = await writeWorkbook([["code", "name"], ...rows, ["date", dateCell("1999-01-02")]]).toBuffer();
  await take(file, "class: Tag\nkey: { CODE: code }\nproperties: { NAME: name }");
  expect(await content()).toEqual({
    0.25: { NAME: "06:00:00" },
    1.5: { NAME: "36:00:00" },
    2.1: { NAME: "50:24:00" },
    400: { NAME: "9600:00:00" },
    date: { NAME: "1999-01-02" },
  });
});

test("JSON Lines are streamed, and a column may first appear far down", async () => {
  const lines = Array.from({ length: 9000 }, (_, index) => `{"code":"T${index}","other":12345678901234567890}\n`);
  const input = bytesInput("a.jsonl", Buffer.from(`${lines.join("")}\n{"Flow":1.5}`));
  const { header, rows } = await readTable({ ...input, size: MAX_FILE_BYTES + 1 }, { columns: ["code", "flow", "no"] });
  expect([header.cells, rows.map(({ cells }) => cells[0]), rows.at(-1)]).toEqual([
    ["code", "flow"],
    [...lines.map((_, index) => `T${index}`), ""],
    { line: 9002, cells: ["", "1.5"], numbers: [1] },
  ]);
  const long = bytesInput("a", Buffer.from(`{"code":"${"x".repeat(200_000)}"}\n{"code":"y"}`));
  expect((await readTable(long, { columns: [] })).rows.map(({ cells }) => cells[0].length)).toEqual([200_000, 1]);
});

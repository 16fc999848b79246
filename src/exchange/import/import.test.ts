import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { DIALECTS, folderWith } from "../../../test/support/places.ts";
import { testPlant } from "../../../test/support/plant.ts";
import { importFile } from "./import.ts";
import { MappingFile } from "./mapping.ts";

const TAGS = `
class: Tag
key: { CODE: code }
properties: { NAME: name, INSTALLED: installed }
references:
  PARENT: { class: Tag, key: { CODE: parent } }`;
const HEADER = "code,name,installed,parent\n";

async function importer(dialect, options = {}) {
  const plant = await testPlant(dialect, { objects: {}, ...options });
  const run = (content, mapping = TAGS, more = {}) => {
    const path = join(folderWith({ "data.csv": content }), "data.csv");
    return importFile(plant.repository, {
      path,
      mapping: new MappingFile("map.yaml", mapping),
      user: "planner",
      ...more,
    });
  };
  const byCode = async () => Object.fromEntries((await plant.objects()).map((object) => [object.values.CODE, object]));
  return { ...plant, run, byCode };
}

describe.each(DIALECTS)("on %s", (dialect) => {
  test("takes rows in any order, upserts by key, and writes nothing the second time", async () => {
    const { run, byCode, stored } = await importer(dialect);
    const file = `${HEADER}007,Pump,31/01/2024,A\n7,Other,2024-02-01,007\nA,Area,,\n`;
    expect(await run(file, TAGS, { dryRun: true })).toEqual({ created: 3, updated: 0, unchanged: 0, errors: [] });
    expect(await stored()).toEqual([]);

    await run(file);
    const objects = await byCode();
    expect(objects["007"].values).toEqual({ CODE: "007", NAME: "Pump", INSTALLED: "2024-01-31", PARENT: objects.A.id });
    expect(objects["7"].values.PARENT).toBe(objects["007"].id);

    const before = await stored();
    expect(await run(file)).toEqual({ created: 0, updated: 0, unchanged: 3, errors: [] });
    expect(await stored()).toEqual(before);

    expect(await run(`${HEADER}7,Renamed,,\nB,New,,A\n`)).toEqual({ created: 1, updated: 1, unchanged: 0, errors: [] });
    expect((await byCode())["7"]).toMatchObject({ id: objects["7"].id, values: { NAME: "Renamed" } });
    expect((await byCode())["7"].values).not.toHaveProperty("PARENT");
  });

  test("a composite key tells apart rooms of one name, also when it holds a link to a later row", async () => {
    const { run, objects } = await importer(dialect);
    const mapping = "class: Tag\nkey:\n  CODE: room\n  PARENT: { key: { NAME: building } }\nproperties: { NAME: name }";
    const file = "room,building,name\n101,North,a\n101,South,b\nN,,North\nS,,South\n";
    expect(await run(file, mapping)).toMatchObject({ created: 4, errors: [] });
    expect(await run(file, mapping)).toMatchObject({ unchanged: 4 });
    expect(
      new Set((await objects()).filter(({ values }) => values.CODE === "101").map(({ values }) => values.PARENT)).size,
    ).toBe(2);

    expect(await run("room,building,name\nN1,North,North", mapping, { dryRun: true })).toMatchObject({ created: 1 });

    const { errors } = await run(`${HEADER}101,x,,\n`);
    expect(errors[0].message).toContain('2 objects are a Tag with CODE "101"');
  });

  test("names every faulty line and writes nothing; --skip-errors keeps the sound rows", async () => {
    const { run, byCode } = await importer(dialect);
    const rows = [
      'A,"two\nlines",,',
      "B,bad date,2024-02-30,A",
      "C,under a bad row,,B",
      "A,again,,",
      ",no key,,",
      "D,lost,,X",
      "E,ring,,F",
      "F,ring,,E",
      "G,too,many,cells,here",
      "H,short",
      "I,fine,,A",
    ];
    const file = `${HEADER}${rows.join("\r\n")}`;
    const result = await run(file);
    expect(result).toMatchObject({ created: 0, updated: 0, unchanged: 0 });
    expect(result.errors.map(({ line, message }) => `${line}: ${message}`)).toEqual([
      expect.stringMatching(/^4: Column "installed": "2024-02-30" is not a date/),
      '6: Line 2 already has the Tag with CODE "A".',
      '7: The key ("code") is empty.',
      '8: PARENT: There is no Tag with CODE "X", stored or in this file.',
      expect.stringMatching(/^9: .*would stand under itself/),
      expect.stringMatching(/^10: .*would stand under itself/),
      expect.stringMatching(/^11: The row has 5 cells, but the header has 4/),
      expect.stringMatching(/^12: The row has 2 cells/),
    ]);
    expect(await byCode()).toEqual({});

    const skipping = await run(file, TAGS, { skipErrors: true });
    expect(skipping.errors).toContainEqual({ line: 5, message: "It links to the row in line 4, which is skipped." });
    expect(Object.keys(await byCode()).sort()).toEqual(["A", "I"]);
  });
});

test("subclasses, translations, constants, labels, zones and onlyNew", async () => {
  const { run, byCode } = await importer("sqlite");
  const mapping = `
class: Tag
subclass: { column: kind, values: { P: Pump, "*": Tag } }
key: { CODE: code }
timeZone: Europe/Oslo
properties:
  HEAD: head
  GRADE: grade
  SEEN: seen
  NOTE: { value: from SAP }
  COUNT: { column: status, values: { CLSD: 1, "*": 0 }, onlyNew: true }`;
  const file = (status) => `code;kind;head;grade;seen;status\nA;P;1.234,5;worn;01.07.2024 12:00;${status}\nB;X;;a;;REL`;
  await run(file("CLSD"), mapping);
  expect((await byCode()).A).toMatchObject({
    class: "Pump",
    values: { HEAD: 1234.5, GRADE: "b", SEEN: "2024-07-01T10:00:00.000Z", NOTE: "from SAP", COUNT: 1 },
  });
  expect(await run(file("REL"), mapping)).toMatchObject({ unchanged: 2 });

  const { errors } = await run("code;kind;head;grade;seen;status\nB;P;;;;\nC;X;5;;;", mapping);
  expect(errors.map(({ message }) => message)).toEqual([
    "This object is a Tag, and cannot become a Pump.",
    expect.stringContaining("a Tag has no HEAD"),
  ]);
});

test.each([
  ["code,nam,installed,parent\nA,,,", 1, 'There is no column "name". Did you mean "nam"?'],
  ["code,name,name,installed,parent\nA,,,,", 1, "stands twice"],
  ["", 1, "The file is empty."],
  [`${HEADER}A,"Big pump,,\nB,Motor,,\nC,Pipe 6",,`, 2, "3 lines that look like rows"],
  [`${HEADER}A,Pump,,\nB,Pump, big,,`, 3, "The row has 5 cells"],
  [`${HEADER}4.00001E+11,x,,`, 2, "has lost digits"],
  [`${HEADER}A,x,26-03-15,`, 2, "the year first or last"],
  [`${HEADER}Total,,,`, 2, "looks like a spreadsheet's total"],
  [`${HEADER}A,x,,\nB,"open,,\nC,x,,`, 3, "never closes"],
  [`${HEADER}A,x,2024-01-01,\nB,x,03/04/2024,`, 3, "Set dateOrder"],
])("a fault of the whole file %# has its line", async (file, line, message) => {
  const { run } = await importer("sqlite");
  expect((await run(file, TAGS, { skipErrors: true })).errors).toEqual([
    { line, message: expect.stringContaining(message) },
  ]);
});

test.each([
  [TAGS.replace("class: Tag\nkey", "class: Tags\nkey"), 'map.yaml:2: There is no class "Tags". Did you mean "Tag"?'],
  [TAGS.replace("NAME:", "NAMES:"), 'map.yaml:4: There is no Tag property "NAMES". Did you mean "NAME"?'],
  [
    TAGS.replace("NAME:", "PARENT:"),
    'map.yaml:4: PARENT is a link. Move it to "references", as PARENT: { key: { PROPERTY: column } }.',
  ],
  [TAGS.replace("{ class: Tag,", "{ class: Package,"), "map.yaml:6: Package is not a kind of Tag."],
  [TAGS.replace("{ class: Tag,", "{ clas: Tag,"), 'map.yaml:6: Unknown setting "clas". Did you mean "class"?'],
  [`${TAGS}\ntimeZone: Oslo`, "map.yaml:7:"],
])("a fault of the mapping %# has its line", async (mapping, message) => {
  const { run } = await importer("sqlite");
  await expect(async () => run(HEADER, mapping)).rejects.toThrow(message);
});

test("a repeated header and a delimiter after every row are passed over; codes in a mapping keep their zeros", async () => {
  const { run, byCode } = await importer("sqlite");
  const mapping = "class: Tag\nkey: { CODE: code }\nproperties: { COUNT: count, NOTE: { value: 0010 } }";
  expect(await run("code,count\nA,1,\ncode,count\nB,2,", mapping)).toMatchObject({ created: 2, errors: [] });
  expect((await byCode()).A.values.NOTE).toBe("0010");
  expect((await run("code,count\nA,1.000", mapping)).errors[0].message).toContain("decimals or thousands");
});

test("reports its progress through every phase", async () => {
  const phases = new Set();
  await (await importer("sqlite")).run(`${HEADER}A,,,`, TAGS, { onProgress: (phase) => phases.add(phase) });
  expect([...phases]).toEqual(["Reading", "Checking", "Writing"]);
});

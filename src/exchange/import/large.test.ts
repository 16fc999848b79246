import { describe, expect, test } from "vitest";
import { exchanging } from "../../../test/support/exchange.ts";
import { DIALECTS } from "../../../test/support/places.ts";
import { IMPORT } from "../../../test/support/plant.ts";
import { BATCH_SIZE } from "../bulk/spool.ts";
import { bytesInput } from "../input.ts";
import { importInput } from "./import.ts";
import { MappingFile } from "./mapping.ts";

const MODEL = `
classes:
  Tag:
    properties:
      CODE: { type: string }
      NAME: { type: string }
      NOTE: { type: string, owner: field }
      FLOW: { type: double }
      PARENT: { type: link, target: Tag }
relations:
  Feeds: { from: Tag, to: Tag, properties: { ROLE: { type: string } } }
views:
  Plant: { roots: [Tag], children: [{ link: Tag.PARENT }] }
contexts: { Field: { groups: [technicians] } }`;
const TABLE =
  "class: Tag\nkey: { CODE: code }\nproperties: { FLOW: flow }\nreferences: { PARENT: { key: { CODE: parent } } }";
const XML = `<UbikXMLMap><Import><Tag MetaClass="Tag"><Identifier><code>CODE</code></Identifier>
  <Property><flow>FLOW</flow><name>NAME</name></Property><Object><Tag/></Object>
  <Reference><parent TargetType="Tag">PARENT</parent></Reference>
  <Relation><feeds TargetType="Tag" Name="Feeds"><Property><role>ROLE</role></Property></feeds></Relation>
</Tag></Import></UbikXMLMap>`;

/** Rows of [code, flow, parent], one to a line from line 2, with more than a batch between each two. */
const apart = (...rows) =>
  rows.flatMap((row, place) => [
    row,
    ...Array.from({ length: BATCH_SIZE }, (_, index) => [`F${place}-${index}`, "", ""]),
  ]);
const lineOf = (place) => 2 + place * (BATCH_SIZE + 1);
const FORMATS = {
  CSV: [(rows) => ["code;flow;parent", ...rows.map((row) => row.join(";"))].join("\n"), TABLE],
  XML: [
    (rows) =>
      `<UbikXMLData>\n${rows.map(([code, flow, parent]) => `<Tag code="${code}"><flow>${flow}</flow><parent>${parent}</parent></Tag>\n`).join("")}</UbikXMLData>`,
    XML,
  ],
};
const named = (content) => Object.fromEntries(Object.entries(content).filter(([code]) => !code.startsWith("F")));

describe.each(DIALECTS.flatMap((dialect) => Object.keys(FORMATS).map((format) => [format, dialect])))(
  "%s on %s",
  (format, dialect) => {
    const [fileOf, mapping] = FORMATS[format];

    test("a link may point to a later batch, whose cells also settle how numbers are spelled", async () => {
      const { take, content } = await exchanging(MODEL, dialect);
      const file = fileOf(apart(["A", "1.234", "B"], ["B", "2,5", ""]));
      expect(await take(file, mapping)).toEqual({ created: 2 * BATCH_SIZE + 2, updated: 0, unchanged: 0, errors: [] });
      expect(named(await content())).toEqual({ A: { FLOW: 1234, PARENT: "B" }, B: { FLOW: 2.5 } });
      expect(await take(file, mapping)).toMatchObject({ unchanged: 2 * BATCH_SIZE + 2 });
    });

    test("a circle is found across batches and stored objects, and a fault in the last batch leaves nothing", async () => {
      const { take, content } = await exchanging(MODEL, dialect);
      await take(
        fileOf([
          ["S", "", "T"],
          ["T", "", "U"],
          ["U", "", ""],
        ]),
        mapping,
      );
      const before = await content();
      const file = fileOf(apart(["C", "", "A"], ["U", "", "A"], ["A", "", "S"], ["D", "", "U"], ["D", "", ""]));
      const faults = async (more) =>
        (await take(file, mapping, more)).errors.map(({ line, message }) => [line, message]);
      expect([await faults(), await content()]).toEqual([
        [
          [lineOf(1), expect.stringContaining("under itself")],
          [lineOf(2), expect.stringContaining("under itself")],
          [lineOf(4), expect.stringContaining(`Line ${lineOf(3)} already has`)],
        ],
        before,
      ]);
      expect(await faults({ skipErrors: true })).toContainEqual([
        2,
        expect.stringContaining(`line ${lineOf(2)}, which is skipped`),
      ]);
      expect(named(await content())).toEqual({ ...before, D: { PARENT: "U" } });
    });

    test("skipping a row that would have opened a circle refuses the row that closes it", async () => {
      const { take, content } = await exchanging(MODEL, dialect);
      await take(
        fileOf([
          ["S", "", "T"],
          ["T", "", ""],
        ]),
        mapping,
      );
      const { errors } = await take(fileOf(apart(["T", "", "S"], ["S", "", "N"], ["N", "much", ""])), mapping, {
        skipErrors: true,
      });
      expect([errors.map(({ line }) => line), named(await content())]).toEqual([
        [0, 1, 2].map(lineOf),
        { S: { PARENT: "T" }, T: {} },
      ]);
    });
  },
);

test("an object that stands under parents in different batches is one, with one relation", async () => {
  const { take, content } = await exchanging(MODEL);
  const filling = Array.from({ length: BATCH_SIZE }, (_, index) => `<Tag code="F${index}"/>`).join("");
  const file = (role) => `<UbikXMLData>
    <Tag code="A"><Tag code="P"><flow>1</flow><feeds code="B"><role>main</role></feeds></Tag>${filling}</Tag>
    <Tag code="B"><Tag code="P"><name>Pump</name><feeds code="B"><role>${role}</role></feeds></Tag></Tag>
  </UbikXMLData>`;
  expect((await take(file("spare"), XML)).errors).toEqual([
    { line: 3, message: "Line 2 has the same object with another ROLE." },
  ]);
  expect(await take(file("main"), XML)).toMatchObject({ created: BATCH_SIZE + 3, errors: [] });
  expect(named(await content())).toEqual({ A: {}, B: {}, P: { FLOW: 1, NAME: "Pump" }, "P>B": { ROLE: "main" } });
});

test("a trigger's message describes the plant as the whole import leaves it", async () => {
  const interfaces = `interfaces: { out: { trigger: { class: Tag, on: created, from: import, properties: [PARENT] } } }`;
  const { take, sql } = await exchanging(MODEL, "sqlite", { interfaces });
  await take(FORMATS.CSV[0](apart(["A", "", "B"], ["B", "7", ""])), TABLE);
  expect((await sql("select payload from hub_payloads")).map(({ payload }) => JSON.parse(payload))).toMatchObject([
    { object: { values: { CODE: "A" }, links: { PARENT: { values: { FLOW: 7 } } } } },
  ]);
});

describe.each(DIALECTS)("while an import is being checked on %s", (dialect) => {
  const NOTES = TABLE.replace("FLOW: flow", "NOTE: note");

  /** Imports, by default, A and T under S, and lets `meanwhile` write after the plan is made and before it is carried out. */
  async function importDuring(meanwhile, rows = "A,,S\nT,file,S") {
    const plant = await exchanging(MODEL, dialect);
    await plant.write(["S", "T"].map((id) => ({ id, class: "Tag", values: { CODE: id } })));
    const phone = await plant.device();
    const repository = {
      database: plant.database,
      read: (work) => plant.repository.read(work),
      write: async (work) => {
        await meanwhile(plant, phone);
        return plant.repository.write(work);
      },
    };
    const phases = [];
    const result = await importInput(repository, bytesInput("a.csv", Buffer.from(`code,note,parent\n${rows}`)), {
      mapping: new MappingFile("map", NOTES),
      user: "planner",
      onProgress: (phase) => phases.push(phase),
    });
    return { ...result, checks: phases.filter((phase) => phase === "Checking").length, content: await plant.content() };
  }

  test("a device pushes, and what it entered in the field's property stays", async () => {
    const outcome = await importDuring(async (_, phone) => {
      await phone.setValue("T", "NOTE", "mine");
      await phone.sync();
    });
    expect(outcome).toMatchObject({ checks: 1, errors: [], content: { T: { NOTE: "mine", PARENT: "S" } } });
  });

  test("another import creates one of its keys, which is then not created again", async () => {
    const outcome = await importDuring(({ write }) => write([{ id: "a", class: "Tag", values: { CODE: "A" } }]));
    expect(outcome).toMatchObject({ checks: 2, created: 0, updated: 2 });
  });

  test("another import changes a value that it had found in place, and the later file counts whole", async () => {
    const outcome = await importDuring(({ take }) => take("code,note,parent\nS,other,", NOTES), "S,,\nT,file,");
    expect(outcome).toMatchObject({ updated: 2, unchanged: 0 });
    expect(outcome.content).toEqual({ S: {}, T: { NOTE: "file" } });
  });

  test("its target is deleted, or moved so that a circle would close", async () => {
    const deleted = await importDuring(({ repository }) => repository.write((writer) => writer.delete("S", IMPORT)));
    expect([deleted.errors.length, deleted.content]).toEqual([2, { T: {} }]);
    const moved = await importDuring(({ write }) => write([{ id: "S", class: "Tag", values: { PARENT: "T" } }]));
    expect(moved.errors).toEqual([{ line: 3, message: expect.stringContaining("under itself") }]);
  });
});

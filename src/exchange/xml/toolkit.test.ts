import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { exchanging } from "../../../test/support/exchange.ts";
import { DIALECTS } from "../../../test/support/places.ts";

const UID = "11ffa6b5-0ada-41f5-bcd8-89fff9247d4d";
const MODEL = `
classes:
  Unit: { uid: ${UID}, properties: { CODE: { type: string }, PARENT: { type: link, target: Unit } } }
  Doc: { properties: { CODE: { type: string } } }
  Pump:
    properties:
      CODE: { type: string }
      SITE: { type: string }
      SERIAL: { type: string }
      NAME: { type: string, multilingual: [de, en] }
      FLOW: { type: double }
      BUILT: { type: date }
      SEEN: { type: datetime }
      ON: { type: boolean }
      AMPS: { type: double, indexed: 2 }
      GAP: { type: double, validated: true }
      NOTE: { type: string, owner: field }
      UNIT: { type: link, target: Unit }
      SPARE: { type: link, target: Pump }
relations:
  Manual: { from: Pump, to: Doc, properties: { ROLE: { type: string } } }
  Feeds: { from: Unit, to: Pump, properties: { ROLE: { type: string } } }
views:
  Plant: { roots: [Unit, Doc], children: [{ link: Unit.PARENT }, { link: Pump.UNIT }, { relation: Feeds }] }
contexts: { Field: { groups: [technicians] } }`;

const classes = ({ id = "<tag>CODE</tag>", more = "", relation = "", hierarchy = 1 } = {}) => `
  <Unit MetaClass="UID:${UID.toUpperCase()}">
    <Identifier><code>CODE</code></Identifier>
    <Reference><parent TargetType="Unit" UseHierarchy="1">PARENT</parent></Reference>
    <Object><Unit/><Pump/></Object>
  </Unit>
  <Doc MetaClass="Doc"><Identifiers><no>CODE</no></Identifiers></Doc>
  <Pump MetaClass="Pump">
    <Identifier>${id}</Identifier>
    <Property><name>NAME</name><flow>FLOW</flow><built>BUILT</built><seen>SEEN</seen><on>ON</on>${more}</Property>
    <Reference><unit TargetType="Unit" UseHierarchy="${hierarchy}">UNIT</unit><spare TargetType="Pump">SPARE</spare></Reference>
    <Relation><doc TargetType="Doc" Name="Manual"><Property><role>ROLE</role></Property></doc>${relation}</Relation>
  </Pump>`;
const map = (options, settings = "") =>
  `<UbikXMLMap><Import ${settings}>${classes(options)}</Import><Export ${settings}>${classes(options)}</Export></UbikXMLMap>`;
const data = (...lines) => `<UbikXMLData>\n${lines.join("\n")}\n</UbikXMLData>`;
const FEEDS = '<fed TargetType="Unit" Name="Feeds" UseHierarchy="1"><Property><role>ROLE</role></Property></fed>';

const PLANT = data(
  '<Unit code="U1"><Unit code="U2"><Pump tag="007"><name> Förder &amp; Co </name><flow>1,5</flow><spare tag="P2"/><unit code="U1"/>',
  '<doc no="D-7"><role>manual</role></doc></Pump></Unit></Unit>',
  "<Pump><tag>P2</tag><built>31.01.2024</built><unit>U1</unit></Pump>",
  '<Doc no="D-7"/>',
);
const CONTENT = {
  U1: {},
  U2: { PARENT: "U1" },
  "007": { NAME: "Förder & Co", FLOW: 1.5, UNIT: "U2", SPARE: "P2" },
  P2: { BUILT: "2024-01-31", UNIT: "U1" },
  "D-7": {},
  "007>D-7": { ROLE: "manual" },
};

describe.each(DIALECTS)("%s", (dialect) => {
  test("objects, references and relations come in, in any order, and a second time nothing is written", async () => {
    const { take, content, stored } = await exchanging(MODEL, dialect);
    expect(await take(PLANT, map(), { dryRun: true })).toEqual({ created: 5, updated: 0, unchanged: 0, errors: [] });
    expect(await stored()).toEqual([]);
    await take(PLANT, map());
    expect(await content()).toEqual(CONTENT);
    const before = await stored();
    expect([await take(PLANT, map()), await stored()]).toEqual([
      { created: 0, updated: 0, unchanged: 5, errors: [] },
      before,
    ]);

    const change = data('<Pump tag="007"><name/><spare/><doc no="D-7"><role>plan</role></doc></Pump>');
    expect(await take(change, map())).toMatchObject({ updated: 1, errors: [] });
    expect(await content()).toEqual({ ...CONTENT, "007": { FLOW: 1.5, UNIT: "U2" }, "007>D-7": { ROLE: "plan" } });
  });

  test("what is exported gives the same content in an empty project", { timeout: 120_000 }, async () => {
    const text = fc.string({ unit: fc.constantFrom(..."a<>&\"' \n\r\t]ß0=😀"), minLength: 1, maxLength: 6 });
    const number = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.constantFrom(1.234, 1000));
    const instant = fc
      .date({ min: new Date("1800-01-01"), max: new Date("2200-01-01"), noInvalidDate: true })
      .map((date) => date.toISOString());
    const values = fc.record(
      {
        NAME: text,
        NAME_DE: text,
        FLOW: number,
        AMPS_1: number,
        ON: fc.boolean(),
        SEEN: instant,
        BUILT: instant.map((each) => each.slice(0, 10)),
      },
      { requiredKeys: [] },
    );
    const pump = fc.record({
      values,
      code: text,
      unit: fc.nat(3),
      spare: fc.nat(),
      fedBy: fc.option(fc.nat(3)),
      role: text,
    });
    const mapping = map({
      more: '<de Index="0">NAME</de><l2 Index="1">AMPS</l2>',
      hierarchy: 0,
      relation: FEEDS.replace(' UseHierarchy="1"', ""),
    });
    for (const pumps of fc.sample(fc.array(pump, { minLength: 20, maxLength: 40 }), { seed: 1, numRuns: 3 })) {
      const [first, second] = [await exchanging(MODEL, dialect), await exchanging(MODEL, dialect)];
      await first.write([
        ...[0, 1, 2, 3].map((index) => ({
          id: `u${index}`,
          class: "Unit",
          values: { CODE: `U${index}`, ...(index > 1 && { PARENT: `u${index - 1}` }) },
        })),
        ...pumps.flatMap(({ values: own, code, unit, spare, fedBy, role }, index) => [
          {
            id: `p${index}`,
            class: "Pump",
            values: { ...own, CODE: `${code}-${index}`, UNIT: `u${unit}`, SPARE: `p${spare % pumps.length}` },
          },
          ...(fedBy === null
            ? []
            : [{ id: `f${index}`, class: "Feeds", values: { FROM: `u${fedBy}`, TO: `p${index}`, ROLE: role } }]),
        ]),
      ]);
      expect((await second.take(await first.give("out.xml", mapping, { view: "Plant" }), mapping)).errors).toEqual([]);
      expect(await second.content()).toEqual(await first.content());
    }
  });
});

test("identifiers join with AND or OR, and a Guid decides alone", async () => {
  const { take, content, objects, notices } = await exchanging(MODEL);
  const mapping = map({
    id: '<site>SITE</site><tag LogicalAND="0">CODE</tag><serial>SERIAL</serial><id UsesGuid="1">UID</id>',
  });
  const guid = "0a0a0a0a-1111-4222-8333-444444444444";
  const counts = async (...lines) => Object.values(await take(data(...lines), mapping)).flat();
  expect(
    await counts('<Pump site="N" tag="A" serial="1"/>', `<Pump id="{${guid.toUpperCase()}}" site="S" tag="B"/>`),
  ).toEqual([2, 0, 0]);
  expect((await objects()).map(({ id }) => id)).toContain(guid);
  expect(
    await counts('<Pump serial="1"><flow>2</flow></Pump>', '<Pump id="none" site="S" tag="B" serial="2"/>'),
  ).toEqual([0, 2, 0]);
  expect(await counts(`<Pump id="${guid}" site="S" tag="C" serial="1"/>`)).toEqual([0, 1, 0]);
  await take(data(`<Pump id="${guid.replace("0a", "0b")}" site="N" tag="A"/>`), mapping, { dryRun: true });
  expect(notices).toEqual([expect.stringContaining("1 new Guid with the key of another object, first in line 2")]);
  expect(await content()).toEqual({ A: { SITE: "N", SERIAL: "1", FLOW: 2 }, C: { SITE: "S", SERIAL: "1" } });
  expect((await counts('<Pump serial="1"/>', '<Pump site="N"/>')).slice(3).map(({ message }) => message)).toEqual([
    expect.stringContaining("More than one object"),
    "The key of this Pump is empty. It needs a Guid as id, or site and tag, or serial.",
  ]);
  expect(
    await take(data('<Pump site="N" tag="new"/>'), map({ id: '<site>SITE</site><tag LogicalAND="0">CODE</tag>' })),
  ).toMatchObject({ updated: 1 });
});

test("constants, indexes and validation, in and out", async () => {
  const { take, give, content } = await exchanging(MODEL);
  const more = (validate) =>
    map({
      more: `<site Value="Fix">SITE</site><en Index="1">NAME</en><l1 Index="0">AMPS</l1><gap ${validate}>GAP</gap>`,
    });
  const file = data('<Pump tag="A"><site>no</site><en>Feed</en><l1>4</l1><gap>0.2</gap></Pump>');
  const exported = async (validate) =>
    String(await give("out.xml", more(validate), { class: "Pump" })).includes("<gap>0.2</gap>");
  await take(file, more('Validate="0"'));
  expect([await content(), await exported(""), await exported('Validate="0"')]).toEqual([
    { A: { SITE: "Fix", NAME_EN: "Feed", AMPS_0: 4, GAP: 0.2 } },
    false,
    true,
  ]);
  expect([
    (await take(file, more(""))).updated,
    (await take(file, more(""))).updated,
    (await content()).A.GAP_BY,
    await exported(""),
  ]).toEqual([1, 0, "planner", true]);
});

test("UseHierarchy relates to the parent on the way in, and leaves it out on the way out", async () => {
  const { take, give, content } = await exchanging(MODEL);
  const mapping = map({ relation: FEEDS, hierarchy: 0 }, 'EvaluateUTS="1" DataEnvelope=" Plant"');
  const file =
    '<Plant><Unit code="U1"><Pump tag="A"><fed code="ignored"><role>main</role></fed></Pump><Pump tag="B"/></Unit><Unit code="U2"><Pump tag="B"/></Unit></Plant>';
  expect((await take(file, mapping)).errors).toEqual([]);
  expect(await content()).toMatchObject({ "U1>A": { ROLE: "main" }, "U1>B": {}, "U2>B": {} });
  expect(
    String(await give("out.xml", mapping, { view: "Plant" }))
      .replace(/ UTS="20[^"]+Z"/g, "!")
      .replace(/\n */g, ""),
  ).toBe(
    '<?xml version="1.0" encoding="UTF-8"?><Plant><Unit code="U1"!><Pump tag="A"! /><Pump tag="B"!><fed code="U2" /></Pump></Unit><Unit code="U2"!><Pump tag="B"!><fed code="U1" /></Pump></Unit></Plant>',
  );
});

test("with UseHierarchy, a target that is not the enclosing object comes back as it was", async () => {
  const [first, second] = [await exchanging(MODEL), await exchanging(MODEL)];
  const units = ["U1", "U9"].map((id) => ({ id, class: "Unit", values: { CODE: id } }));
  await second.write(units);
  await first.write([
    ...units,
    { id: "a", class: "Pump", values: { CODE: "A", UNIT: "U9" } },
    { id: "f1", class: "Feeds", values: { FROM: "U1", TO: "a" } },
    { id: "f9", class: "Feeds", values: { FROM: "U9", TO: "a", ROLE: "spare" } },
  ]);
  const mapping = map({ relation: FEEDS });
  await second.take(await first.give("out.xml", mapping, { view: "Plant", object: "U1" }), mapping);
  expect(await second.content()).toEqual(await first.content());
});

test("a mapping may cut an entry's closing tag short, as the toolkit's examples do", async () => {
  const { take, content } = await exchanging(MODEL);
  const mapping = map({ id: "<id1>CODE</id> The key", more: "<nameDE Index=”0”>NAME</name>" });
  await take(data('<Pump id1="A"><nameDE>Pumpe</nameDE></Pump>'), mapping);
  expect(await content()).toEqual({ A: { NAME_DE: "Pumpe" } });
  await expect(take(data(), map({ id: "<id1>CODE</tag>" }))).rejects.toThrow("not well-formed");
});

test("references and relations can be switched off, and an export takes one object or its branch", async () => {
  const { take, give, content, objects } = await exchanging(MODEL);
  await take(PLANT, map({}, 'EvaluateReferences="0" EvaluateRelations="0"'));
  expect(await content()).toEqual({
    U1: {},
    U2: {},
    "D-7": {},
    "007": { NAME: "Förder & Co", FLOW: 1.5 },
    P2: { BUILT: "2024-01-31" },
  });
  await take(PLANT, map());
  const object = (await objects()).find(({ values }) => values.CODE === "U2").id;
  const names = async (scope) =>
    String(await give("out.xml", map(), scope))
      .match(/(?<=<)\w+/g)
      .join(" ");
  expect([await names({ object }), await names({ object, view: "Plant" })]).toEqual([
    "UbikXMLData Unit parent",
    "UbikXMLData Unit parent Pump name flow spare doc role",
  ]);
});

test.each([
  ["UTF-16", Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-8"?>${PLANT}`, "utf16le")],
  ["a declared code page", iconv.encode(`<?xml version="1.0" encoding="cp850"?>\r\n${PLANT}`, "cp850")],
  ["an undeclared one", iconv.encode(PLANT, "windows-1252")],
  [
    "namespaces and a blank first line",
    `\n<?xml version="1.0"?>${PLANT.replace(/<(\/?)/g, "<$1p:").replace("Data", 'Data xmlns:p="urn:x"')}`,
  ],
])("a file in %s reads like a clean one, by a mapping from a web page", async (_, file) => {
  const { take, content } = await exchanging(MODEL);
  await take(file, map().replaceAll('"', "”").replace(" MetaClass", "\u00a0MetaClass"));
  expect(await content()).toEqual(CONTENT);
});

test.each([
  [data('<Pump tag="A"/>', '<Pump tag="A"/>'), 3, "Line 2 already has"],
  [data('<Pump tag="A">', '<spare tag="B"/></Pump>'), 3, 'no Pump with CODE "B"'],
  [data('<Pump tag="A">', '<spare tga="B"/></Pump>'), 3, "key of this Pump is empty"],
  [data('<Pump tag="A">', "<flow>much</flow></Pump>"), 3, '<flow>: "much" is not a number'],
  [
    data('<Pump tag="A"><built>03/04/2024</built></Pump>', '<Pump tag="B"><built>03/05/2024</built></Pump>'),
    2,
    "dateOrder",
  ],
  [data('<Unit code="A"><parent code="A"/></Unit>'), 2, "under itself"],
  [data('<Pmup tag="A"/>'), 2, 'Did you mean "Pump"'],
  [data('<Pump tag="A">'), 3, "not well-formed"],
  [data('<Pump tag="A"><name>Do <b>not</b> open</name></Pump>'), 2, "holds <b>"],
  ["<Other/>", 1, "DataEnvelope"],
  [`<!DOCTYPE a [<!ENTITY e SYSTEM "data">]>${data("&e;")}`, 1, "Entities are not read"],
  [data("<a>".repeat(100_000)), 2, "more than 500 deep"],
])("a faulty file is refused whole, with its line: %#", async (file, line, message) => {
  const { take, stored } = await exchanging(MODEL);
  expect([(await take(file, map())).errors, await stored()]).toEqual([
    [{ line, message: expect.stringContaining(message) }],
    [],
  ]);
});

test("with skipErrors, what depends on a faulty object is left out too", async () => {
  const { take, content } = await exchanging(MODEL);
  const file = data(
    '<Pump tag="A"><flow>x</flow><doc no="D"/></Pump>',
    '<Pump tag="B"><spare tag="A"/></Pump>',
    '<Doc no="D"/>',
  );
  expect([(await take(file, map(), { skipErrors: true })).errors.map(({ line }) => line), await content()]).toEqual([
    [2, 3],
    { D: {} },
  ]);
});

test.each([
  ["<flow>FLOW<", "<flow>FLWO<", 'map:10: There is no Pump property "FLWO"'],
  ['TargetType="Doc"', 'TargetType="Unit"', "map:12: Manual does not join a Pump and a Unit"],
  ["UseHierarchy", "UseHierachy", 'map:4: There is no <parent> attribute "UseHierachy"'],
  ["<flow>FLOW", "<flow>AMPS", "Choose one with Index"],
  ["UID:11", "UID:22", "No class has"],
  ["<no>CODE</no>", "", "needs an <Identifier>"],
])("a mapping with %s as %s is refused", async (sound, faulty, message) => {
  await expect((await exchanging(MODEL)).take(PLANT, map().replace(sound, faulty))).rejects.toThrow(message);
});

test("what the field owns stays as a technician entered it, whatever the format", async () => {
  const { take, content, device, notices, conflicts } = await exchanging(MODEL);
  const mapping = map({ more: "<note>NOTE</note>" });
  const file = (text) =>
    data(...["A", "B"].map((tag) => `<Pump tag="${tag}"><note>${text}</note><name>${text}</name></Pump>`));
  await take(file("first"), mapping);
  const phone = await device();
  await phone.setProperties(phone.query("Pump", { CODE: "A" })[0].id, { NOTE: "mine", NAME: "mine" });
  await phone.sync();
  await take(file("second"), mapping);
  expect([await content(), (await conflicts()).map(({ property }) => property)]).toEqual([
    { A: { NOTE: "mine", NAME: "second" }, B: { NOTE: "second", NAME: "second" } },
    ["NAME"],
  ]);
  expect(
    await take("tag,note\nA,third\nB,third", "class: Pump\nkey: { CODE: tag }\nproperties: { NOTE: note }"),
  ).toMatchObject({ updated: 1, unchanged: 1 });
  expect(notices).toEqual(Array(2).fill(expect.stringContaining("The field owns 1 value")));
});

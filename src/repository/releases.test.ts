import { describe, expect, test } from "vitest";
import { MODEL, PLANT } from "../../test/support/model.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { backUp, testPlant } from "../../test/support/plant.ts";
import { readRelease } from "./repository.ts";

const objects = {
  ...PLANT,
  pump: ["Pump", { NAME: "Feed pump", PARENT: "site", GRADE: "b", NOTE: "12", COUNT: 3, HEAD: 22 }],
  reading: ["Reading", { PACKAGE: "order", VALUE: 1.1 }],
};

/** The test model with these replacements, and each list of steps as a migration. */
function modelWith(replacements, ...migrations) {
  const text = Object.entries(replacements).reduce((model, [from, to]) => model.replaceAll(from, to), MODEL);
  return `${text}migrations: { ${migrations.map((steps, index) => `m${index}: [${steps}]`).join(", ")} }\n`;
}

const IN_KPA = {
  "properties: { VALUE: { type: double, unit: bar":
    "work: { value: KPA }, properties: { KPA: { type: double, unit: kPa",
};
const TO_KPA = "{ class: Reading, property: VALUE, renameTo: KPA, multiply: 100.0 }";
const NOTE_AS_NUMBER = { "NOTE: { type: string": "NOTE: { type: integer" };

test("releases are numbered and immutable, and tell their differences once for a family", async () => {
  const plant = await testPlant("sqlite");
  expect(await plant.release(`# a comment\n${MODEL}`)).toMatchObject({ release: 1, changed: false });
  const next = modelWith({
    "NOTE:": "REMARK:",
    "b: Worn": "b: Used",
    "[technicians]": "[all]",
    "  Pump:": "  Fan: {}\n  Pump:\n    icon: pump",
  }).replace("Fan: {}", "Fan: { extends: Tag }");
  expect(await plant.release(next)).toEqual({
    release: 2,
    changed: true,
    migrated: 0,
    differences: [
      "+ class Fan",
      "- Tag.NOTE",
      "+ Tag.REMARK",
      '~ Tag.GRADE: list with "b: Used", without "b: Worn"',
      '~ Pump: icon from "object" to "pump"',
      '~ view Plant: roots with "Fan"',
      '~ view Plant: children with "Fan.PARENT"',
      '~ context Field: groups with "all", without "technicians"',
    ],
  });
  expect((await readRelease(plant.database, 1)).findProperty("Tag", "NOTE")).toBeDefined();
});

test.each([
  [{ "NOTE:": "REMARK:" }, [], "Pump.NOTE, in 1 object: NOTE is gone."],
  [NOTE_AS_NUMBER, [], "Its type changes from string to integer"],
  [{ "unit: bar": "unit: kPa" }, [], "Its unit changes from bar to kPa"],
  [IN_KPA, ["{ class: Reading, property: VALUE, renameTo: KPA }"], "Its unit changes from bar to kPa"],
  [{ "PARENT: { type: link, target: Tag": "PARENT: { type: link, target: Pump" }, [], "narrows from Tag to Pump"],
  [{ ", b: Worn": "" }, [], '"b" is not in the pick list'],
  [{ "Check:": "Test:" }, [], "The class Check is gone"],
  [{}, ["{ class: Tag, property: NOTE, renameTo: NAME }"], "Two values would become NAME"],
  [{}, ["{ class: Check, moveTo: Task }"], "Task is abstract"],
  [{}, ["{ class: Pump, moveTo: Package }"], "Links to a Tag may point to it"],
  [{}, ["{ class: Tag, property: NOTE, toTrait: Held }"], 'There is a trait "Held" already'],
  [
    { "NAME: { type: string": "NAME: { type: integer" },
    ["{ class: Tag, property: NAME, keep: true }"],
    "must be a whole number",
  ],
  [{}, ["{ class: Reading, property: VALUE, multiply: 100 }"], 'Add "renameTo"'],
  [{ ", unit: bar": "" }, [], "from bar to none"],
  [{}, ["{ class: Tag, property: NOET, drop: true }"], 'The migration "m0" names Tag.NOET'],
  [{}, ["{ class: Pmup, moveTo: Tag }"], "names class Pmup"],
  [{}, ["{ class: Tag, property: GRADE, values: { a: b, b: a } }"], "change places"],
  [{}, ["{ class: Tag, property: PARENT, values: { site: gone } }"], "points to gone"],
  [{}, ["{ class: Tag, property: PARENT, values: { site: pump } }"], "under itself"],
  [{}, ["{ class: Tag, property: CODE, values: { site: null } }"], "CODE is required"],
  [{}, ["{ class: Tag, property: NOTE }"], "what to do with it"],
])("the change %j with the steps %j is refused: %s", async (replacements, steps, reason) => {
  const plant = await testPlant("sqlite", { objects });
  await plant.write([{ id: "pump", class: "Pump", values: {}, traits: { Held: { type: "boolean", value: true } } }]);
  const before = await plant.stored();
  await expect(async () => plant.release(modelWith(replacements, ...steps))).rejects.toThrow(reason);
  expect(await plant.stored()).toEqual(before);
});

describe.each(DIALECTS)("on %s", (dialect) => {
  const EVERYTHING = modelWith(
    {
      ...IN_KPA,
      ...NOTE_AS_NUMBER,
      "Pump:": "Machine:",
      "PARENT:": "ABOVE:",
      ", b: Worn": "",
      "COUNT:": "TALLY:",
      "HEAD:": "LIFT:",
    },
    `${TO_KPA}, { class: Pump, moveTo: Machine }, { class: Tag, property: PARENT, renameTo: ABOVE }`,
    "{ class: Tag, property: GRADE, values: { b: a } }, { class: Tag, property: NOTE, keep: true }",
    "{ class: Tag, property: COUNT, drop: true }, { class: Machine, property: HEAD, toTrait: Head m }",
  );

  test("a migration carries the data over, once, and devices follow", async () => {
    const plant = await testPlant(dialect, { objects });
    const device = await plant.device();
    const before = await plant.stored();
    expect(await plant.release(EVERYTHING, { dryRun: true })).toMatchObject({ release: 2, migrated: 2 });
    expect(await plant.stored()).toEqual(before);

    await plant.release(EVERYTHING);
    await device.sync();
    expect(device.object("pump")).toEqual({
      id: "pump",
      class: "Machine",
      values: { CODE: "pump", NAME: "Feed pump", ABOVE: "site", GRADE: "a", NOTE: 12 },
      traits: { "Head m": 22 },
    });
    expect(device.value("reading", "KPA")).toBe(110);
    expect(await plant.referrers("site")).toMatchObject([{ id: "pump" }]);
    expect((await plant.history("reading")).at(-1)).toMatchObject({
      source: "release",
      sourceName: "2",
      values: { VALUE: null, KPA: 110 },
    });

    expect(await plant.release(EVERYTHING)).toMatchObject({ changed: false });
    await expect(plant.release(EVERYTHING.replace("multiply: 100", "multiply: 10"))).rejects.toThrow("has run already");
  });

  test("work done offline two releases ago arrives in today's terms, with only true conflicts", async () => {
    const plant = await testPlant(dialect, { objects });
    const [ann, bob] = [await plant.device("ann"), await plant.device("bob")];
    await bob.setValue("reading", "VALUE", 2);
    await bob.sync();
    await ann.setValue("reading", "VALUE", 3);
    await ann.setValue("pump", "NOTE", "7");
    await ann.setValue("pump", "HEAD", 30);
    await ann.setValue("pump", "COUNT", 4);
    const made = await ann.createObject("Pump", { CODE: "new", PARENT: "site", GRADE: "b", HEAD: 5, COUNT: 9 });
    await ann.finishPackage("order");

    await plant.release(EVERYTHING);
    await plant.release(EVERYTHING.replace("ACTIVE: { type: boolean", "ACTIVE: { required: true, type: boolean"));
    await ann.sync();
    expect([
      ann.value("reading", "KPA"),
      ann.value("pump", "NOTE"),
      ann.value("pump", "Head m"),
      ann.value("order", "STATUS"),
    ]).toEqual([300, 7, 30, 1]);
    expect(ann.object(made)).toMatchObject({
      class: "Machine",
      values: { ABOVE: "site", GRADE: "a" },
      traits: { "Head m": 5, COUNT: 9 },
    });
    expect(ann.refused().map(({ refusal }) => refusal.reason)).toEqual([
      "The model has changed for Pump.COUNT: It is no longer kept.",
    ]);
    expect(await plant.conflicts()).toMatchObject([
      { overwritten: { user: "bob", text: "200 kPa" }, standing: { text: "300 kPa" } },
    ]);
  });

  test("a conflict with a cleared value outlives a rename", async () => {
    const plant = await testPlant(dialect, { objects });
    const [ann, bob] = [await plant.device("ann"), await plant.device("bob")];
    await bob.setValue("reading", "VALUE", null);
    await bob.sync();
    await ann.setValue("reading", "VALUE", 3);
    expect(await plant.release(modelWith(IN_KPA, TO_KPA))).toMatchObject({ migrated: 0 });
    await ann.sync();
    expect(await plant.conflicts()).toMatchObject([{ property: "KPA", overwritten: { user: "bob", value: null } }]);
  });
});

test("numbers that were stored as text are converted too", async () => {
  const plant = await testPlant("sqlite", { objects });
  await plant.release(
    modelWith(
      { "NOTE: { type: string": "MM: { type: double" },
      "{ class: Tag, property: NOTE, renameTo: MM, multiply: 10 }",
    ),
  );
  expect((await plant.valuesOf("pump")).MM).toBe(120);
});

const AS_KPA = modelWith({ "unit: bar": "unit: kPa" });
const READING = ["reading", "VALUE", 3];

test.each([
  ["its unit changed with no step", READING, [AS_KPA], "from bar to kPa"],
  [
    "a step explains only an earlier change",
    READING,
    [modelWith(IN_KPA, TO_KPA), modelWith({ ...IN_KPA, kPa: "psi" }, TO_KPA)],
    "from kPa to psi",
  ],
  [
    "a step explains only a later change",
    READING,
    [AS_KPA, modelWith({ ...IN_KPA, kPa: "Pa" }, TO_KPA)],
    "from bar to kPa",
  ],
  [
    "its property was merged into another",
    ["pump", "NOTE", "x"],
    [modelWith({}, "{ class: Tag, property: NOTE, renameTo: NAME }")],
    "now part of NAME",
  ],
])("an offline entry is kept back when %s", async (_, entry, releases, reason) => {
  const plant = await testPlant("sqlite");
  const device = await plant.device();
  await device.setValue(...entry);
  for (const model of releases) await plant.release(model);
  await device.sync();
  expect(device.refused().map(({ refusal }) => refusal.reason)).toEqual([expect.stringContaining(reason)]);
});

test("an entry that was kept back goes in once a release takes it as it is", async () => {
  const plant = await testPlant("sqlite");
  const device = await plant.device();
  await device.setValue(...READING);
  await plant.release(AS_KPA);
  await device.sync();
  await plant.release(MODEL);
  await device.retry(device.refused()[0].id);
  await device.sync();
  expect((await plant.valuesOf("reading")).VALUE).toBe(3);
});

test("after a restore, only the entries whose meaning went with a lost release wait for it", async () => {
  const plant = await testPlant("sqlite");
  const { restore } = await backUp(plant);
  await plant.release(AS_KPA);
  const device = await plant.device();
  await device.setValue("reading", "VALUE", 300);
  await device.setValue("pump", "NOTE", "as ever");
  await device.sync();
  await restore();
  await plant.release(modelWith({ Worn: "Used" }));
  await device.sync();
  expect([device.value("reading", "VALUE"), device.value("pump", "NOTE")]).toEqual([null, "as ever"]);

  await plant.release(AS_KPA);
  await device.retry(device.refused()[0].id);
  await device.sync();
  expect((await plant.valuesOf("reading")).VALUE).toBe(300);
});

import { describe, expect, test } from "vitest";
import { MODEL, PLANT } from "../../test/support/model.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { testPlant } from "../../test/support/plant.ts";
import { readReferrers } from "./object-rows.ts";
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
    expect(await readReferrers(plant.database, "site")).toMatchObject([{ id: "pump" }]);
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
    const made = await ann.createObject("Pump", { CODE: "new", PARENT: "site", GRADE: "b", HEAD: 5 });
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
      traits: { "Head m": 5 },
    });
    expect(ann.refused().map(({ refusal }) => refusal.reason)).toEqual([
      "The model has changed: COUNT is no longer kept.",
    ]);
    expect(await plant.conflicts()).toMatchObject([
      { overwritten: { user: "bob", text: "200 kPa" }, standing: { text: "300 kPa" } },
    ]);
  });

  test("an entry in a unit that has changed is kept back until a migration explains it", async () => {
    const plant = await testPlant(dialect);
    const device = await plant.device();
    await device.setValue("reading", "VALUE", 3);
    await plant.release(modelWith({ "unit: bar": "unit: kPa" }));
    await device.sync();
    const [{ id, refusal }] = device.refused();
    expect(refusal.reason).toContain("from bar to kPa");

    await plant.release(modelWith(IN_KPA, TO_KPA));
    await device.retry(id);
    await device.sync();
    expect(device.value("reading", "KPA")).toBe(300);
  });
});

import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { testHub } from "../../test/support/hub.ts";
import { MODEL } from "../../test/support/model.ts";
import { DIALECTS, folderWith } from "../../test/support/places.ts";
import { member, testPlant } from "../../test/support/plant.ts";
import { importFile } from "../exchange/import/import.ts";
import { MappingFile } from "../exchange/import/mapping.ts";

const traitsOf = async (plant, id = "pump") => (await plant.stored()).find((object) => object.id === id).traits;

function importTraits(plant, traits, text) {
  const mapping = new MappingFile("map.yaml", `class: Tag\nkey: { CODE: tag }\ntraits: ${traits}`);
  return importFile(plant.repository, { path: join(folderWith({ "a.csv": text }), "a.csv"), mapping, user: "planner" });
}

test("a name means the trait, else the property, else a new trait", async () => {
  const plant = await testPlant("sqlite");
  const device = await plant.device();
  await device.setValue("pump", "NAME", "Property");
  await device.setValue("pump", "Colour", "red");
  expect(device.object("pump")).toMatchObject({ values: { NAME: "Property" }, traits: { Colour: "red" } });
  expect(["NAME", "Colour", "constructor"].map((name) => device.value("pump", name))).toEqual([
    "Property",
    "red",
    null,
  ]);

  await plant.release(MODEL.replace("NOTE:", "Colour: { type: string }\n      NOTE:"));
  await device.sync();
  await device.setProperty("pump", "Colour", "green");
  await device.setValue("pump", "Colour", "blue");
  expect([device.value("pump", "Colour"), device.object("pump").values.Colour]).toEqual(["blue", "green"]);
  await device.setValue("pump", "Colour", null);
  expect([device.value("pump", "Colour"), device.object("pump").traits]).toEqual(["green", {}]);

  await expect(device.setValue("pump", "ERP_ID", "1")).rejects.toThrow("read-only");
  await expect(device.setValue("pump", "note", "1")).rejects.toThrow('has "NOTE", not "note"');
});

test("a trait takes its type from its first value, and keeps it while values fit", async () => {
  const device = await (await testPlant("sqlite")).device();
  const typeAfter = async (value, options) => {
    await device.setTrait("pump", "T", value, options);
    return device.graph.get("pump").traits.T.type;
  };
  expect(await typeAfter(0)).toBe("double");
  expect(await typeAfter(false)).toBe("boolean");
  expect(await typeAfter(new Date(0))).toBe("datetime");
  expect(await typeAfter("2026-01-31", { type: "date" })).toBe("date");
  expect(await typeAfter("2026-02-28")).toBe("date");
  expect(await typeAfter("soon")).toBe("string");
});

test.each([
  [{ trait: "" }, "cannot name a trait"],
  [{ trait: "a " }, "cannot name a trait"],
  [{ trait: "a\u0000b" }, "cannot name a trait"],
  [{ trait: "__proto__" }, "cannot name a trait"],
  [{ trait: undefined }, "needs a name"],
  [{ type: "link" }, 'no trait type "link"'],
  [{ type: "integer", value: 1.5 }, "must be a whole number"],
  [{ value: {} }, "must be text"],
])("the server refuses a trait with %j", async (fault, reason) => {
  const plant = await testPlant("sqlite");
  const mutation = { name: "setTrait", object: "pump", trait: "T", type: "string", value: "v", ...fault };
  const mutations = [{ id: "m", number: 1, mutation, at: new Date().toISOString(), seen: 0, epoch: "" }];
  const { results } = await plant.transportFor(member("ann", "technicians")).push({ device: "d", mutations });
  expect([results[0].refusal.reason, await traitsOf(plant)]).toEqual([expect.stringContaining(reason), undefined]);
});

test("an object takes 500 traits and no more", async () => {
  const device = await (await testPlant("sqlite")).device();
  for (let count = 0; count < 500; count++) await device.setTrait("pump", `T${count}`, count);
  await expect(device.setTrait("pump", "more", 1)).rejects.toThrow("501 traits; 500 fit");
});

describe.each(DIALECTS)("on %s", (dialect) => {
  test("traits merge by name, keep their history, and conflict apart from a property of the same name", async () => {
    const plant = await testPlant(dialect);
    const [ann, bob] = [await plant.device("ann"), await plant.device("bob")];
    await ann.setTrait("pump", "Colour", "red");
    await ann.setTrait("pump", "Leaks", true);
    await ann.setTrait("pump", "NOTE", "trait");
    await bob.setTrait("pump", "toString", 2.5);
    await bob.setTrait("pump", "Leaks", false);
    await bob.setValue("pump", "NOTE", "property");
    for (const device of [ann, bob, ann]) await device.sync();
    await ann.setTrait("pump", "Colour", null);
    for (const device of [ann, bob]) await device.sync();

    expect(bob.object("pump").traits).toEqual({ Leaks: false, NOTE: "trait", toString: 2.5 });
    expect(await plant.conflicts()).toMatchObject([
      {
        label: "Leaks",
        isTrait: true,
        overwritten: { user: "ann", text: "Yes" },
        standing: { user: "bob", text: "No" },
      },
    ]);
    expect((await plant.history("pump")).filter(({ traits }) => traits && "Colour" in traits)).toMatchObject([
      { user: "ann", traits: { Colour: { type: "string", value: "red" } } },
      { user: "ann", traits: { Colour: null } },
    ]);
  });

  test("an import sets, leaves and deletes typed traits, and names a bad cell", async () => {
    const plant = await testPlant(dialect);
    const traits = "{ Seal: seal, Hours: { column: hours, type: integer }, First: { column: seal, onlyNew: true } }";
    const run = (rows) => importTraits(plant, traits, `tag,seal,hours\n${rows}`);
    expect(await run("pump,Gland,2000\nnew,Lip,")).toMatchObject({ created: 1, updated: 1 });
    expect(await traitsOf(plant)).toEqual({
      Seal: { type: "string", value: "Gland" },
      Hours: { type: "integer", value: 2000 },
    });
    expect((await plant.objects()).find(({ values }) => values.CODE === "new").traits).toEqual({
      Seal: "Lip",
      First: "Lip",
    });
    expect(await run("pump,Gland,2000")).toMatchObject({ unchanged: 1 });
    expect((await run("pump,Gland,often")).errors).toEqual([
      { line: 2, message: expect.stringContaining('Column "hours"') },
    ]);
    await run("pump,,");
    expect(await traitsOf(plant)).toBeUndefined();
    await expect(importTraits(plant, "{ NAME: seal }", "tag,seal\n")).rejects.toThrow("map.yaml:3: NAME is a property");
  });

  test("a trigger's payload has the traits, and a handler can write one", async () => {
    const copy = ({ payload, content }) => content.setTrait("site", "Copied", payload.object.traits.Hours);
    const interfaces = "interfaces: { out: { trigger: { class: Pump, on: changed }, steps: [{ handler: copy }] } }";
    const plant = await testHub(dialect, interfaces, { handlers: { copy } });
    const device = await plant.device();
    await device.setValue("pump", "Hours", 12);
    await device.sync();
    await expect.poll(async () => (await plant.api.get("/api/objects/site")).traits).toEqual({ Copied: 12 });
  });
});

import { describe, expect, test } from "vitest";
import { modelOf } from "../../test/support/model.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { ADMIN, IMPORT, member, testPlant } from "../../test/support/plant.ts";
import { change, idsOn, shutdownModel, WORKS } from "../../test/support/shutdown.ts";
import { openDevice } from "../device/index.ts";

const ALL = Object.keys(WORKS).sort();
const without = (...ids) => ALL.filter((id) => !ids.includes(id));
const context = (settings) => `contexts: { Field: { groups: [technicians], ${settings} } }`;
const rights = (...rules) => `${context("")}\nrights: [${rules.join(", ")}]`;
const plantWith = (dialect, publishing, more) =>
  testPlant(dialect, { model: shutdownModel(publishing), objects: WORKS, ...more });

/** Keeps all that the server answered, as it went over the wire. */
function tapped() {
  const pages = [];
  const wrap = (transport) => ({
    ...transport,
    async pull(request) {
      pages.push(await transport.pull(request));
      return pages.at(-1);
    },
  });
  return { pages, wrap, text: () => JSON.stringify(pages) };
}

/** What the server makes of a mutation from a client that checks nothing itself. */
async function verdict(plant, mutation) {
  const entry = { id: crypto.randomUUID(), number: 1, mutation, at: new Date().toISOString(), seen: 0, epoch: "" };
  const { results } = await plant
    .transportFor(member("ann", "technicians"))
    .push({ device: entry.id, mutations: [entry] });
  return results[0].refusal?.reason ?? "applied";
}
const set = (object, property, value = "x") => ({ name: "setValue", object, property, value });
const create = (className, values) => ({ name: "createObject", object: crypto.randomUUID(), class: className, values });

describe.each(DIALECTS)("on %s", (dialect) => {
  test("a context gives what its views reach, and objects come and go with the hierarchy", async () => {
    const plant = await plantWith(dialect, context("views: [North], infrastructure: [Cause]"));
    const tap = tapped();
    const device = await plant.device("ann", tap);
    expect(idsOn(device)).toEqual(["check", "north", "order", "pump", "reading", "seal", "wear"]);

    await plant.write([...change("pump", { PARENT: "south" }), ...change("fan", { PARENT: "north" })]);
    await plant.write(change("panel", { PARENT: "site" }));
    await device.sync();
    expect(idsOn(device)).toEqual(["blade", "fan", "look", "north", "other", "wear"]);

    await plant.write([{ id: "cable", class: "Feeds", values: { FROM: "fan", TO: "pump" } }]);
    await device.sync();
    expect(idsOn(device)).toEqual(expect.arrayContaining(["cable", "pump", "seal", "reading"]));
    await plant.repository.write((writer) => writer.delete("cable", IMPORT));
    await device.sync();
    expect(idsOn(device)).toEqual(["blade", "fan", "look", "north", "other", "wear"]);
    expect(tap.pages.filter(({ reset }) => reset)).toHaveLength(1);
    expect(tap.text()).not.toContain("panel");
  });

  test("assigning a package moves it, with its tasks and its asset, from one device to another", async () => {
    const plant = await plantWith(dialect, context("views: [Mine]"));
    const [ann, bob] = [await plant.device("ann"), await plant.device("bob")];
    expect([idsOn(ann), idsOn(bob)]).toEqual([
      ["check", "order", "pump", "reading"],
      ["fan", "look", "other"],
    ]);

    await ann.setValue("reading", "VALUE", 4);
    await plant.write(change("order", { CREW: "bob" }));
    for (const device of [ann, bob]) await device.sync();
    expect([idsOn(ann), idsOn(bob).length]).toEqual([[], 7]);
    expect(ann.refused()).toMatchObject([
      { title: "reading · order", mutation: { value: 4 }, refusal: { code: "not_found" } },
    ]);

    await plant.write(change("order", { CREW: "technicians" }));
    await ann.retry(ann.refused()[0].id);
    await ann.sync();
    expect((await plant.valuesOf("reading")).VALUE).toBe(4);
  });

  test("what a user has no right to reaches them by no route", async () => {
    const plant = await plantWith(
      dialect,
      rights(
        "{ class: Tag, properties: [SECRET], right: none }",
        "{ class: Costed, where: { CODE: pump }, properties: [COST], right: none }",
        "{ class: Tag, right: write }",
        "{ class: Package, right: none }",
        "{ class: Package, where: { CREW: $user }, right: write }",
        "{ class: Tag, where: { CODE: blade }, right: none }",
      ),
    );
    const server = await plant.serve();
    const admins = [
      await server.connect({ name: "root", admin: true }),
      await server.connect({ name: "root", admin: true }),
    ];
    const photo = await admins[0].addDocument("look", { name: "hidden.png", bytes: Uint8Array.of(1) });
    await plant.write([{ id: "cable", class: "Feeds", values: { FROM: "pump", TO: "blade" } }]);
    for (const [index, admin] of admins.entries()) {
      await admin.setProperties("pump", { SECRET: `combination-${index}`, NOTE: `note ${index}` });
      await admin.setValue("blade", "NOTE", `hidden ${index}`);
      await admin.sync();
    }
    const hash = admins[0].object(photo).values.FILE.split("/")[0];

    const tap = tapped();
    const device = await plant.device("ann", tap);
    expect(idsOn(device)).toEqual(without("blade", "other", "look"));
    const api = await server.as({ name: "ann", groups: ["technicians"] });
    const paths = [
      "objects",
      "objects?limit=1",
      "objects/pump",
      "objects/pump/history",
      "objects/fan/children",
      "objects/pump/children",
      "objects/pump/parents",
      "conflicts",
      "counts?ids=blade,fan",
      "scan?code=combination-1",
      "scan?code=blade",
      "scan?code=https://x/objects/blade",
    ];
    const answers = await Promise.all(paths.map((path) => api.get(`/api/${path}`)));
    expect(tap.text() + JSON.stringify(answers)).not.toMatch(
      /combination|98765|blade|hidden[ .]|"look"|"other"|"cable"|\$user/,
    );
    expect(answers.slice(-5)).toMatchObject([
      { items: [{ property: "NOTE" }] },
      { fan: { children: 0 } },
      { items: [] },
      { items: [] },
      { items: [] },
    ]);
    for (const path of [
      "blade",
      "blade/history",
      "blade/children",
      "blade/live",
      `${photo}/files/${hash}`,
      `pump/files/${hash}`,
    ]) {
      expect((await api.call("GET", `/api/objects/${path}`)).status, path).toBe(404);
    }
    const conflicts = (await server.api.get("/api/conflicts")).items;
    const reviews = conflicts.map(async ({ id }) => (await api.call("POST", `/api/conflicts/${id}/review`)).status);
    expect(await Promise.all(reviews)).toEqual([404, 204, 404]);
    expect((await server.api.get("/api/scan?code=COMBINATION-1")).items).toMatchObject([{ id: "pump" }]);
  });

  test("the server enforces read and write per class, object and property", async () => {
    const plant = await plantWith(
      dialect,
      rights(
        "{ groups: [technicians], class: Tag, properties: [NOTE], right: write }",
        "{ groups: [Technicians], class: Tag, right: read }",
        "{ users: [ann], class: Tag, where: { CODE: [fan, made] }, right: write }",
        "{ groups: [visitors], class: '*', right: none }",
        "{ class: Tag, properties: [COST], right: read }",
        "{ class: Package, where: { CREW: bob }, right: read }",
        "{ class: Tag, where: { CODE: blade }, right: none }",
      ),
      { objects: { ...WORKS, manual: ["Photo", { OWNER: "pump" }] } },
    );
    for (const [mutation, outcome] of [
      [set("pump", "NAME"), "You may only read this."],
      [set("pump", "NOTE"), "applied"],
      [set("fan", "NAME"), "applied"],
      [set("fan", "COST", 1), "You may not change COST."],
      [set("blade", "NOTE"), expect.stringContaining("There is no object")],
      [set("fan", "PARENT", "blade"), expect.stringContaining("does not exist")],
      [set("fan", "PARENT", "north"), "You may only read this."],
      [{ name: "setTrait", object: "pump", trait: "t", type: "string", value: "x" }, "You may only read this."],
      [{ name: "deleteObject", object: "seal" }, "You may only read this."],
      [create("Photo", { OWNER: "pump" }), "You may only read this."],
      [create("Tag", { CODE: "made", PARENT: "fan" }), "applied"],
      [create("Tag", { CODE: "made", PARENT: "fan", COST: 1 }), "You may not change COST."],
      [create("Tag", { CODE: "else", PARENT: "fan" }), "You may not create this object with these values."],
      [create("Feeds", { FROM: "pump", TO: "fan" }), "You may only read this."],
      [set("check", "VALUE", true), "applied"],
      [set("look", "VALUE", true), "You may only read this."],
      [set("look", "NOT_APPLICABLE", true), "You may only read this."],
      [{ name: "finishPackage", object: "other" }, "You may only read this."],
      [{ name: "setTrait", object: "fan", trait: "COST", type: "double", value: 1 }, "You may not change COST."],
      [{ name: "deleteObject", object: "manual" }, "You may only read this."],
      [set("check", "VALUE_BY"), "VALUE_BY is read-only."],
    ]) {
      expect(await verdict(plant, mutation), JSON.stringify(mutation)).toEqual(outcome);
    }
    const device = await plant.device();
    await expect(device.setValue("pump", "NAME", "x")).rejects.toMatchObject({ code: "forbidden" });
    await device.setValue("pump", "NOTE", "at once");
  });

  test("class scopes decide the classes, properties and classifications, and what may be written or made", async () => {
    const scopes = `classes: {
      Tag: { properties: [CODE, NAME, NOTE, COST], classifications: [], write: [NOTE], delete: false, children: [Fault], traits: none },
      Package: { write: false }, Task: {}, Fault: {}, Photo: {} }`;
    const plant = await plantWith(dialect, context(scopes.replaceAll("\n", "")));
    await plant.write([{ id: "pump", class: "Tag", values: {}, traits: { Colour: { type: "string", value: "red" } } }]);
    const device = await plant.device();
    expect(idsOn(device)).toEqual(without("wear"));
    expect(device.object("pump")).toMatchObject({ traits: {} });
    expect(device.object("pump").values).toEqual({ CODE: "pump", NAME: "Feed pump", PARENT: "north" });
    expect(device.graph.model.class("Tag").properties.map(({ name }) => name)).toEqual([
      "CODE",
      "NAME",
      "NOTE",
      "PARENT",
    ]);
    for (const [mutation, outcome] of [
      [set("pump", "NOTE"), "applied"],
      [set("pump", "NAME"), "may not change NAME"],
      [set("pump", "SECRET"), "may not change SECRET"],
      [set("order", "NOTE"), "only read"],
      [set("check", "VALUE", true), "applied"],
      [{ name: "setTrait", object: "pump", trait: "t", type: "string", value: "x" }, "may not change traits"],
      [{ name: "deleteObject", object: "seal" }, "may not delete"],
      [create("Tag", { CODE: "x" }), "may not create"],
      [create("Cause", { CODE: "x" }), "may not create"],
      [create("Fault", { TAG: "pump" }), "applied"],
      [create("Photo", { OWNER: "pump" }), "cannot stand under"],
    ]) {
      expect(await verdict(plant, mutation), JSON.stringify(mutation)).toContain(outcome);
    }
  });

  test("new rights and new groups change what a device has, and its outbox stays", async () => {
    const plant = await plantWith(dialect, rights("{ groups: [contractors], class: Package, right: none }"));
    const ann = member("ann", "technicians");
    const device = await openDevice({ url: "", transport: plant.transportFor(ann) });
    await device.sync();
    await device.setValue("pump", "NOTE", "kept");
    ann.groups.push("contractors");
    await device.update();
    expect([idsOn(device), device.value("pump", "NOTE")]).toEqual([
      without("order", "check", "reading", "other", "look"),
      "kept",
    ]);
    await plant.release(shutdownModel(rights("{ groups: [contractors], class: Cause, right: none }")));
    await device.sync();
    expect([idsOn(device), (await plant.valuesOf("pump")).NOTE]).toEqual([without("wear"), "kept"]);
  });

  test("a user who loses every context keeps nothing but the outbox", async () => {
    const plant = await plantWith(dialect);
    const device = await plant.device();
    await device.setValue("pump", "NOTE", "kept");
    await plant.release(shutdownModel("contexts: { Field: { groups: [others] } }"));
    await expect(device.sync()).rejects.toMatchObject({ code: "no_context" });
    expect([idsOn(device), device.unsent().length]).toEqual([[], 1]);
    await plant.release(shutdownModel());
    await device.sync();
    expect([idsOn(device), device.value("pump", "NOTE")]).toEqual([ALL, "kept"]);
  });

  test("a withheld value stays withheld in the history when its name goes to another property", async () => {
    const hiding = (name) => rights(`{ class: Tag, properties: [${name}], right: none }`);
    const plant = await plantWith(dialect, hiding("SECRET"));
    const renamed = shutdownModel(hiding("KEY")).replace("      SECRET:", "      KEY: { type: string }\n      SECRET:");
    await plant.release(`${renamed}migrations: { key: [{ class: Tag, property: SECRET, renameTo: KEY }] }`);
    const api = await (await plant.serve()).as({ name: "ann", groups: ["technicians"] });
    await plant.write(change("pump", { SECRET: "public" }));
    const { items } = await api.get("/api/objects/pump/history");
    expect(items.flatMap(({ values }) => values.SECRET ?? values.KEY ?? [])).toEqual(["public"]);
  });

  test("a device names its application and context, and an entry is judged in the one that it was made in", async () => {
    const plant = await plantWith(
      dialect,
      `contexts:
  Rounds: { groups: [technicians], views: [North], queries: { Causes: { class: Cause, search: [CODE] } } }
  Jobs: { application: Shutdown, users: [Bob], views: [Mine] }`,
    );
    const bob = await plant.device("bob", { application: "Shutdown" });
    await bob.setValue("fan", "NOTE", "from Jobs");
    await bob.choose({ context: "Rounds" });
    await bob.sync();
    expect([(await plant.valuesOf("fan")).NOTE, bob.object("fan"), bob.object("wear").id]).toEqual([
      "from Jobs",
      undefined,
      "wear",
    ]);
    await expect(plant.device("ann", { context: "Jobs" })).rejects.toThrow(
      'no context "Jobs". Choose from: Works/Rounds.',
    );
    expect((await plant.transportFor(ADMIN).pull({ device: "a", limit: 100 })).objects).toHaveLength(ALL.length);
  });

  test("a deletion takes the parts along, reaches every kind of client, and gives way to unseen work", async () => {
    const plant = await plantWith(dialect, undefined, {
      objects: { ...WORKS, photo: ["Photo", { OWNER: "seal" }], cable: ["Feeds", { FROM: "fan", TO: "seal" }] },
    });
    const [ann, bob] = [await plant.device("ann"), await plant.device("bob")];
    const { cursor } = await plant.transportFor(ADMIN).pull({ device: "old", limit: 100 });
    await expect(ann.deleteObject("pump")).rejects.toThrow("links to it");
    await expect(ann.deleteObject("order")).rejects.toThrow("may not delete");

    await bob.setValue("photo", "NAME", "Renamed");
    await bob.sync();
    await ann.deleteObject("seal");
    await ann.sync();
    expect([ann.refused()[0].refusal.reason, ann.object("photo").values.NAME]).toEqual([
      expect.stringContaining("changed it since"),
      "Renamed",
    ]);

    await ann.deleteObject("seal");
    await bob.setValue("seal", "NOTE", "too late");
    for (const device of [ann, bob]) await device.sync();
    expect([idsOn(ann), idsOn(bob)]).toEqual([without("seal"), without("seal")]);
    expect(bob.refused()).toMatchObject([{ mutation: { value: "too late" } }]);
    expect((await plant.history("seal")).at(-1)).toMatchObject({ user: "ann", values: { CODE: null } });
    expect(await plant.sql("select * from links where source_id in ('seal', 'photo', 'cable')")).toEqual([]);
    expect(await plant.transportFor(ADMIN).pull({ device: "old", limit: 100, cursor })).toMatchObject({ reset: true });
  });
});

test.each([
  [context("views: [Nort]"), 'Did you mean "North"?'],
  [context("classes: { Tag: { write: [NOTES] } }"), 'Did you mean "NOTE"?'],
  [context("infrastructure: [{ class: Tag, where: { COST: $user } }]"), "Only a string can be compared"],
  ["contexts: { Field: { views: [North] } }", 'needs "groups" or "users"'],
  [context("classes: { Tag: { properties: [NAME], write: [NOTE] } }"), 'NOTE is not among the "properties"'],
  [context("classes: { Task: {} }"), "published only with its Package"],
  [rights("{ class: Reading, properties: [HIGH], right: none }"), "VALUE would give HIGH away"],
  [rights("{ class: Tagg, right: read }"), 'Did you mean "Tag"?'],
  [rights("{ class: Tag, properties: [PARENT], right: none }"), "Devices need PARENT"],
  [rights("{ class: Check, properties: [VALUE_BY], right: none }"), "VALUE_BY is part of VALUE"],
])("%s is refused with its line", (publishing, fault) => {
  expect(() => modelOf(shutdownModel(publishing))).toThrow(
    new RegExp(`^model.yaml:\\d+: .*${fault.replace("?", "\\?")}`),
  );
});

import { describe, expect, test } from "vitest";
import { findingModel, STOCK } from "../../test/support/finding.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { forged, IMPORT, member, testPlant } from "../../test/support/plant.ts";
import { workOf } from "../content/my-work.ts";

const INK = "M1 1L2 2";
const OBJECTS = {
  ...STOCK,
  skid: ["Tag", { AREA: "north", SERIAL: "S-1", SPARE: "motor", MAKER: "acme" }],
  motor: ["Tag", { PARENT: "skid", SPARE: "p1" }],
  inside: ["Feeds", { FROM: "skid", TO: "motor" }],
  outside: ["Feeds", { FROM: "skid", TO: "p2" }],
  fault: ["Fault", { TAG: "skid" }],
  order: ["Package", { TAG: "p1", HOURS: 3, SIGNATURE: INK, RATIO: 5 }],
  inner: ["Package", { TAG: "p1", PART_OF: "order" }],
  check: ["Check", { PACKAGE: "order" }],
  setting: ["Setting", { PACKAGE: "order" }],
  wet: ["Package", { IS_TEMPLATE: true, ZONE: "wet" }],
  step: ["Check", { PACKAGE: "wet" }],
  dry: ["Package", { IS_TEMPLATE: true, ZONE: "dry" }],
};

async function start(dialect = "sqlite", rights = "[]") {
  const model = findingModel(`contexts: { Field: { groups: [technicians] } }\nrights: ${rights}`);
  const plant = await testPlant(dialect, { model, objects: OBJECTS });
  const device = await plant.device();
  const copies = () =>
    Object.fromEntries(
      device.graph
        .all()
        .filter(({ id }) => !(id in OBJECTS))
        .map((each) => [each.values.CODE ?? each.class, each]),
    );
  return { plant, device, copies, model };
}

const byId = (objects) => Object.fromEntries(objects.map(({ id, values }) => [id, values]));

/** The mutation of a paste, which the device then takes back. */
async function pasteOf(device, ...given) {
  await device.paste(...given);
  const [entry] = device.unsent();
  await device.revert(entry.id);
  return structuredClone(entry.mutation);
}

describe.each(DIALECTS)("%s", (dialect) => {
  test("a branch is copied by one entry, with its inner links, relations, traits and files", async () => {
    const { plant, copies } = await start(dialect);
    const server = await plant.serve();
    const device = await server.connect(member("bob", "technicians"));
    await device.setTrait("motor", "Paint", "blue");
    await device.addDocument("motor", { name: "plate.txt", bytes: new TextEncoder().encode("400 V") });
    const id = await device.paste("skid", "valve");
    expect(device.unsent().map(({ mutation }) => mutation.name)).toEqual(["setTrait", "createObject", "pasteBranch"]);
    const before = byId(device.graph.all());
    await device.sendObject(id);
    await device.sync();
    expect([device.refused(), byId(await plant.stored())]).toEqual([[], before]);

    const [motor] = device.objects("Tag").filter(({ values }) => values.PARENT === id);
    expect(device.object(id).values).toEqual({ CODE: "skid", PARENT: "valve", SPARE: motor.id, MAKER: "acme" });
    expect([motor.values.SPARE, motor.traits]).toEqual(["p1", { Paint: "blue" }]);
    expect(
      device
        .objects("Feeds")
        .map(({ values }) => values)
        .filter(({ FROM }) => FROM === id),
    ).toEqual([{ CODE: "inside", FROM: id, TO: motor.id }]);
    expect([device.objects("Fault").length, copies().p2]).toEqual([1, undefined]);
    const photo = device.objects("Photo").find(({ values }) => values.OWNER === motor.id);
    const reply = await fetch(`${server.url}/api/objects/${photo.id}/files/${photo.values.FILE.split("/")[0]}`, {
      headers: { authorization: `Bearer ${server.api.token}` },
    });
    expect(await reply.text()).toBe("400 V");
  });

  test("a paste stands though its original has changed or gone meanwhile", async () => {
    const { plant, device, copies } = await start(dialect);
    await device.paste("order", "p2");
    await device.setValue(copies().check.id, "VALUE", true);
    await plant.write([{ id: "order", class: "Package", values: { CODE: "renamed" } }]);
    await plant.repository.write((writer) => writer.delete("check", IMPORT));
    await device.sync();
    expect([device.refused(), copies().order.values.TAG, copies().check.values.VALUE]).toEqual([[], "p2", true]);
  });

  test("undo takes a sent paste away, though its class cannot be deleted", async () => {
    const { plant, device, copies } = await start(dialect);
    const id = await device.paste("order", "p2");
    await device.sync();
    await expect(device.deleteObject(id)).rejects.toThrow("may not delete");
    await device.undoPaste(id);
    expect(copies()).toEqual({});
    await device.sync();
    expect([device.refused(), (await plant.stored()).length]).toEqual([[], Object.keys(OBJECTS).length]);
  });
});

test("the copy of finished work is open work, with what the model says to keep", async () => {
  const { device, copies } = await start();
  await device.setValue("check", "VALUE", true);
  await device.setValue("setting", "VALUE", 4);
  await device.confirmPackage("inner");
  await device.confirmPackage("order");
  const id = await device.paste("order", "p2");
  await device.sync();
  const { order, inner, check, setting } = copies();
  expect([device.refused(), order.values, inner.values]).toEqual([
    [],
    { CODE: "order", TAG: "p2", RATIO: 5 },
    { CODE: "inner", TAG: "p2", PART_OF: id },
  ]);
  expect([check.values, setting.values]).toEqual([
    { CODE: "check", PACKAGE: id },
    { ...device.object("setting").values, PACKAGE: id, VALUE_BY: "ann" },
  ]);
});

test("a class can stay out of the copies of branches", async () => {
  const { plant, device, copies, model } = await start();
  await plant.release(model.replace("classifications: [templatable]", "$&\n    copy: false"));
  await device.sync();
  await device.paste("p1", "north");
  expect(Object.keys(copies())).toEqual(["PU112 PD112"]);
});

test("a paste needs a place that takes the class and may be changed", async () => {
  const { plant, device } = await start("sqlite", "[{ class: Tag, where: { ZONE: dry }, right: read }]");
  const mutation = await pasteOf(device, "order", "p2");
  for (const [under, reason] of [
    ["north", "cannot stand under"],
    ["valve", "only read"],
  ]) {
    await expect(device.paste("order", under)).rejects.toThrow(reason);
    expect(
      (await forged(plant, JSON.parse(JSON.stringify(mutation).replaceAll('"p2"', `"${under}"`)))).reason,
    ).toContain(reason);
  }
  expect(device.unsent()).toEqual([]);
});

test("the server takes no value that the user could not have copied, and then none of the paste", async () => {
  const { plant, device } = await start(
    "sqlite",
    "[{ class: Package, properties: [RATIO, IS_TEMPLATE], right: read }, { class: Package, where: { ZONE: dry }, right: none }]",
  );
  await device.setValue("setting", "VALUE", 4);
  await device.sync();
  const honest = await pasteOf(device, "order", "p2");
  const refusalOf = async (change) => {
    const mutation = structuredClone(honest);
    change(Object.fromEntries(mutation.copies.map((copy) => [copy.source, copy])), mutation);
    return (await forged(plant, mutation))?.reason;
  };
  for (const [change, reason] of [
    [({ check }) => Object.assign(check.values, { CODE: "forged" }), "never had"],
    [({ order }) => Object.assign(order.values, { RATIO: 6 }), "never had"],
    [({ setting }) => Object.assign(setting.values, { VALUE: 5 }), "never had"],
    [
      ({ order }, all) =>
        Object.assign(all, { copies: [{ ...order, source: "dry", values: { CODE: "dry", TAG: "p2" } }] }),
      "never had",
    ],
    [({ order }) => Object.assign(order.values, { STATUS: 1 }), "is not copied"],
    [({ order }) => Object.assign(order.values, { IS_TEMPLATE: true }), "may not make templates"],
    [({ order }) => Object.assign(order.values, { ZONE: "dry" }), "with these values"],
    [({ check }) => Object.assign(check.values, { PACKAGE: "order" }), "does not hang"],
    [({ check }) => Object.assign(check, { id: "p1" }), "already exists"],
    [(_, mutation) => Object.assign(mutation, { copies: [null] }), "A paste needs"],
  ])
    expect(await refusalOf(change)).toContain(reason);
  expect((await plant.stored()).length).toBe(Object.keys(OBJECTS).length);
  expect(await refusalOf(() => {})).toBeUndefined();
});

test("undo takes nothing but one's own untouched paste", async () => {
  const { plant, device, copies } = await start();
  const [first, second, third] = await device.pasteUnderEach("wet", ["p1", "p2", "valve"]);
  await device.setValue(third, "ZONE", "mine");
  await expect(device.undoPaste(third)).rejects.toThrow("worked on");
  await device.sync();
  const objects = [first, ...device.graph.referrers(first).map(({ id }) => id)];
  expect((await forged(plant, { name: "undoPaste", object: first, objects })).reason).toContain("Only the device");

  const other = await plant.device("bob");
  await other.createObject("Photo", { OWNER: first });
  await other.setValue(other.graph.referrers(second)[0].id, "VALUE", true);
  await other.sync();
  await device.undoPaste(first);
  await device.sync();
  await device.undoPaste(second);
  await device.sync();
  expect(device.refused().map(({ refusal }) => refusal.reason)).toEqual(
    Array(2).fill(expect.stringContaining("worked on")),
  );
  expect([device.objects("Package").length, copies().Photo.values.OWNER]).toEqual([7, first]);
});

test("a paste that was held back is undone without a trace on the server", async () => {
  const { plant, device } = await start();
  await device.setMode("offline");
  const id = await device.paste("order", "p2");
  await device.undoPaste(id);
  await device.sync();
  expect([device.object(id), await plant.history(id)]).toEqual([undefined, []]);
});

test("a paste from before a migration is carried over", async () => {
  const { plant, device, model } = await start();
  const id = await device.paste("order", "p2");
  await plant.release(
    `${model.replace("RATIO:", "SHARE:")}migrations: { share: [{ class: Package, property: RATIO, renameTo: SHARE, multiply: 2 }] }`,
  );
  await device.sync();
  expect(await plant.valuesOf(id)).toEqual({ CODE: "order", TAG: "p2", SHARE: 10 });
});

test("templates are found by the place, and copied as work or as templates", async () => {
  const { device } = await start();
  const offered = (under) => device.templates(under).map(({ id }) => id);
  const below = await device.createObject("Tag", { CODE: "seal", PARENT: "p1" });
  expect([offered(below), offered("valve"), offered("p2"), offered("north")]).toEqual([
    ["wet"],
    ["dry"],
    ["dry", "wet"],
    [],
  ]);
  const [work, template] = [await device.paste("wet", "p1"), await device.paste("wet", "p1", { asTemplate: true })];
  await device.sync();
  expect(offered("p1").sort()).toEqual([template, "wet"]);
  expect(
    workOf(device.graph, member("ann"))
      .map(({ object }) => object.id)
      .sort(),
  ).toEqual([work, "inner", "order"]);
  await expect(device.finishPackage(template)).rejects.toThrow("This is a template");
  await expect(device.paste("skid", "p1", { asTemplate: true })).rejects.toThrow("templatable");
});

test("a hundred packages are made from one, all or none", async () => {
  const { plant, device } = await start();
  const places = Array.from({ length: 100 }, (_, index) => `asset${index}`);
  await plant.write(places.map((id) => ({ id, class: "Tag", values: { CODE: id } })));
  await device.sync();
  await expect(device.pasteUnderEach("wet", [...places, "north"])).rejects.toThrow("cannot stand");
  await device.pasteUnderEach("wet", places);
  await device.sync();
  const stored = await plant.stored();
  expect(new Set(stored.filter(({ values }) => values.CODE === "step").map(({ values }) => values.PACKAGE)).size).toBe(
    101,
  );
});

test("a paste stands though its original is out of the user's sight by now, or a link's target has gone", async () => {
  const { plant, device } = await start("sqlite", "[{ class: Package, where: { ZONE: closed }, right: none }]");
  const [job, skid] = [await device.paste("wet", "p2"), await device.paste("skid", "north")];
  await plant.write([
    { id: "wet", class: "Package", values: { ZONE: "closed" } },
    ...["p1", "skid"].map((id) => ({ id, class: OBJECTS[id][0], values: { MAKER: null } })),
  ]);
  await plant.repository.write((writer) => writer.delete("acme", IMPORT));
  await device.sync();
  expect([device.refused(), device.value(job, "ZONE"), device.value(skid, "MAKER")]).toEqual([[], "wet", null]);
  expect(
    device
      .query("Package")
      .map(({ id }) => id)
      .sort(),
  ).toEqual([job, "inner", "order"]);
});

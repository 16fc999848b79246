import { describe, expect, test } from "vitest";
import { hotspotsOn } from "../src/content/hotspots.ts";
import { pasteMutation } from "../src/content/reuse/copying.ts";
import { exchanging } from "./support/exchange.ts";
import { BOX, MODEL, OBJECTS } from "./support/hotspots.ts";
import { DIALECTS } from "./support/places.ts";
import { forged, testPlant } from "./support/plant.ts";

const READ_ONLY = `${MODEL}  - { class: Spot, right: read }\n`;
const idsOf = (objects) => objects.flatMap((each) => (each.class === "Spot" ? each.id : [])).sort();
const targetsOn = ({ graph }, id) => hotspotsOn(graph, graph.get(id)).map(({ target }) => target?.id);

describe.each(DIALECTS)("on %s", (dialect) => {
  const plantOf = (model = MODEL) => testPlant(dialect, { model, objects: OBJECTS });

  test("spots come and go with their document, and stay out of searches", async () => {
    const plant = await plantOf();
    const device = await plant.device();
    expect(idsOf(device.objects("Spot"))).toEqual(["note", "onPlan", "sign"]);
    expect(idsOf(device.search("pump").items)).toEqual([]);
    await plant.write([
      { id: "form", class: "Sheet", values: { OWNER: "vault" } },
      { id: "secret", class: "Sheet", values: { OWNER: "hall" } },
    ]);
    await device.sync();
    expect(idsOf(device.objects("Spot"))).toEqual(["onPlan", "onSecret"]);
  });

  test("two people's changes to one spot merge, or leave a conflict", async () => {
    const plant = await plantOf();
    const [ann, bob] = [await plant.device("ann"), await plant.device("bob")];
    await ann.setProperties("onPlan", { LEFT: 30, WIDTH: 5 });
    await bob.setProperties("onPlan", { LEFT: 40, TARGET: "valve" });
    await ann.sync();
    await bob.sync();
    expect(await plant.valuesOf("onPlan")).toMatchObject({ LEFT: 40, WIDTH: 5, TARGET: "valve" });
    expect(await plant.conflicts()).toMatchObject([{ property: "LEFT" }]);
  });

  test("deleting a document or a target takes its spots, even unseen and read-only ones", async () => {
    const plant = await plantOf(READ_ONLY);
    const device = await plant.device();
    await expect(device.deleteObject("sign")).rejects.toThrow("You may only read this.");
    await device.deleteObject("form");
    await device.sync();
    expect(idsOf(await plant.objects())).toEqual(["onPlan", "onSecret"]);
    await device.deleteObject("pump");
    await device.sync();
    expect([device.refused(), idsOf(await plant.objects())]).toEqual([[], []]);
  });

  test.each([
    ["write", MODEL],
    ["only read", READ_ONLY],
  ])("a copied form stands for its new place, for a user who may %s spots", async (_, model) => {
    const plant = await plantOf(model);
    const device = await plant.device();
    const copy = await device.paste("form", "valve");
    await device.sync();
    expect(device.refused()).toEqual([]);
    expect(targetsOn(await plant.device("bob"), copy)).toEqual(["valve", copy]);
    expect(targetsOn(device, "form")).toEqual(["pump", "form"]);
  });

  test("a user who may only read spots cannot place one, by a paste either", async () => {
    const plant = await plantOf(READ_ONLY);
    const { actor, graph } = await plant.device();
    const values = { ...BOX, DOCUMENT: "plan", TARGET: "valve" };
    const pasteWith = (changes) => {
      const mutation = pasteMutation(actor, graph.get("form"), graph.get("valve"));
      Object.assign(mutation.copies.find(({ source }) => source === "sign").values, changes);
      return mutation;
    };
    for (const mutation of [
      { name: "createObject", object: "new", class: "Spot", values },
      { name: "setValue", object: "onPlan", property: "LEFT", value: 1 },
      pasteWith({ LEFT: 77 }),
      pasteWith({ DOCUMENT: "form" }),
    ])
      expect(await forged(plant, mutation)).toMatchObject({ code: "forbidden" });
  });
});

test("an import names the line of a spot that could not work", async () => {
  const plant = await exchanging(MODEL, "sqlite", { objects: OBJECTS });
  const mapping = `
class: Spot
key: { DOCUMENT: { class: Sheet, key: { NAME: Sheet } }, NAME: Name }
properties: { KIND: Kind, PROPERTY: Property, LEFT: Left, TOP: { value: 5 }, WIDTH: { value: 5 }, HEIGHT: { value: 5 } }
references: { TARGET: { class: Tag, key: { CODE: Tag } } }`;
  const rows = ["input,NOTE,5", "input,NOTES,5", "signature,NOTE,5", "input,,5", ",NOTE,5", "object,,120", ",,"];
  const table = ["Sheet,Tag,Name,Kind,Property,Left", ...rows.map((row, index) => `Plan,valve,${index},${row}`)];
  const { created, errors } = await plant.take(table.join("\n"), mapping, { skipErrors: true });
  expect(created).toBe(1);
  expect(errors.map(({ line, message }) => `${line} ${message}`)).toEqual([
    expect.stringMatching(/^3 .*NOTES.*Did you mean "NOTE"/),
    expect.stringMatching(/^4 .*Tag signature property/),
    expect.stringMatching(/^5 .*needs a PROPERTY/),
    expect.stringMatching(/^6 .*Set KIND/),
    expect.stringMatching(/^7 .*at most 100/),
    expect.stringMatching(/^8 .*LEFT is required/),
  ]);
});

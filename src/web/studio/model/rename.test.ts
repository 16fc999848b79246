import { expect, test } from "vitest";
import { testPlant } from "../../../../test/support/plant.ts";
import { withStepsBack } from "./migrations.ts";
import { renameEverywhere } from "./rename.ts";
import { readYaml } from "./yaml-text.ts";

const MODEL = `classes:
  Tag:
    title: "{CODE}"
    sort: [CODE]
    properties: { CODE: { type: string }, UP: { type: link, target: Tag, label: Tag } }
  Pump: { extends: Tag, properties: { CODE: { type: string, label: Pump code } } }
  Room: { title: "{CODE}", properties: { CODE: { type: string } } }
views:
  Plant: { roots: [Tag], children: [{ link: Tag.UP }] }
queries:
  Pumps: { class: Pump, search: [CODE], where: { CODE: a } }
contexts:
  Field: { groups: [Tag], views: [Plant], classes: { Tag: { write: [CODE] }, Room: { write: [CODE] } } }
`;
const FILE = { text: MODEL, release: 1, isReleased: true };
const CODE = ["classes", "Tag", "properties", "CODE"];

test("a class and its properties are renamed wherever they are meant, and keep their data there and back", async () => {
  const plant = await testPlant("sqlite", {
    model: MODEL,
    objects: { a: ["Tag"], b: ["Pump", { UP: "a" }], c: ["Room"] },
  });
  const before = await plant.objects();
  let text = renameEverywhere(MODEL, CODE, "KEY", FILE);
  text = renameEverywhere(text, CODE.with(3, "UP"), "ABOVE", FILE);
  text = renameEverywhere(text, ["classes", "Tag"], "Asset", FILE);
  text = renameEverywhere(text, ["views", "Plant"], "Site", FILE);
  await plant.release(text);

  expect((await plant.objects()).map((each) => [each.class, each.values])).toEqual([
    ["Asset", { KEY: "a" }],
    ["Pump", { KEY: "b", ABOVE: "a" }],
    ["Room", { CODE: "c" }],
  ]);
  expect(readYaml(text).contexts.Field).toEqual({
    groups: ["Tag"],
    views: ["Site"],
    classes: { Asset: { write: ["KEY"] }, Room: { write: ["CODE"] } },
  });

  await plant.release(withStepsBack(MODEL, { ...FILE, text, release: 2 }));
  expect(await plant.objects()).toEqual(before);
});

test("a second new name mends the step, the old name takes it away, and what is unreleased needs none", () => {
  const once = renameEverywhere(MODEL, CODE, "KEY", FILE);
  const stepsAfter = (name) =>
    Object.values(readYaml(renameEverywhere(once, CODE.with(3, "KEY"), name, FILE)).migrations);
  expect(stepsAfter("ID")).toEqual([[{ class: "Tag", property: "CODE", renameTo: "ID" }]]);
  expect(stepsAfter("CODE")).toEqual([]);
  expect(readYaml(renameEverywhere(MODEL, CODE, "KEY", { ...FILE, isReleased: false })).migrations).toBeUndefined();
});

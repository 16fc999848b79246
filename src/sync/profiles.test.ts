import { describe, expect, test } from "vitest";
import { DIALECTS } from "../../test/support/places.ts";
import { testPlant } from "../../test/support/plant.ts";
import { readReleaseTexts, releaseTexts } from "../repository/releases.ts";

const MODEL = `
classes:
  Pump: { properties: { NAME: { type: string } } }
  Valve: { properties: { NAME: { type: string } } }
contexts:
  Pumps: { groups: [technicians], classes: { Pump: {} } }
  Valves: { groups: [technicians], classes: { Valve: {} } }
  Office: { groups: [planners] }
profiles:
  Day: { context: Pumps }
  Night: { context: Valves, mode: manual, templates: dark }
  Desk: { context: Office }
  Leads: { groups: [leads] }
`;
const OBJECTS = { p: ["Pump", { NAME: "Feed" }], v: ["Valve", { NAME: "Inlet" }] };
const TEMPLATES = {
  "ChildItem.xaml": "<Label />",
  "Dark/ChildItem.xaml": "<Grid />",
  "Desk/ChildItem.xaml": "<Grid />",
};

describe.each(DIALECTS)("on %s", (dialect) => {
  test("templates are released with the model, reach devices, and can be gone back to", async () => {
    const plant = await testPlant(dialect, { model: MODEL, objects: OBJECTS });
    const release = (templates) => releaseTexts(plant.database, { model: MODEL, templates, user: "planner" });
    const device = await plant.device();
    expect(await release({})).toMatchObject({ changed: false });

    await release(TEMPLATES);
    await device.sync();
    expect(Object.keys(device.graph.model.definition.templates)).toEqual(["ChildItem.xaml", "Dark/ChildItem.xaml"]);
    expect(await release(Object.fromEntries(Object.entries(TEMPLATES).reverse()))).toMatchObject({ changed: false });

    expect((await release({ "ChildItem.xaml": "<Grid />" })).differences).toEqual([
      "~ template ChildItem.xaml",
      "- template Dark/ChildItem.xaml",
      "- template Desk/ChildItem.xaml",
    ]);
    expect(await readReleaseTexts(plant.database, 2)).toEqual({ model: MODEL, templates: TEMPLATES });
    await expect(release({ "../ChildItem.xaml": "<Grid />" })).rejects.toThrow("at the top or in one folder");
  });
});

test("a profile sets the context and the mode, and only those of the user are offered", async () => {
  const device = await (await testPlant("sqlite", { model: MODEL, objects: OBJECTS })).device();
  expect(device.profiles.map(({ name }) => name)).toEqual(["Day", "Night"]);
  await expect(device.setProfile("Desk")).rejects.toThrow('There is no profile "Desk"');

  await device.setProfile("Night");
  await device.sync();
  expect([device.profile.name, device.mode, device.graph.all().map(({ id }) => id)]).toEqual([
    "Night",
    "manual",
    ["v"],
  ]);
});

test("a new device takes the default profile in its first sync, and a user can leave it", async () => {
  const model = MODEL.replace("mode: manual", "default: true");
  const device = await (await testPlant("sqlite", { model, objects: OBJECTS })).device();
  expect([device.profile.name, device.graph.all().map(({ id }) => id)]).toEqual(["Night", ["v"]]);

  await device.setProfile(null);
  await device.sync();
  expect(device.profile).toBeUndefined();
});

test("a profile's unknown context is a fault at its line", async () => {
  const plant = await testPlant("sqlite", { model: MODEL, objects: OBJECTS });
  expect(() => plant.release(MODEL.replace("context: Pumps", "context: Pump"))).toThrow(
    'model.yaml:10: There is no context "Pump". Did you mean "Pumps"?',
  );
});

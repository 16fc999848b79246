import { expect, test } from "vitest";
import { modelOf } from "../../test/support/model.ts";
import { forged, IMPORT, testPlant } from "../../test/support/plant.ts";

const modelWith = (person, more = "", context = "") => `
classes:
  Unit: { properties: { CODE: { type: string }, NEEDS: { type: string }, PARENT: { type: link, target: Unit } } }
  Department: { extends: Unit }
  Room: { properties: { CODE: { type: string }, PARENT: { type: link, target: Unit } } }
  Person: { properties: { CODE: { type: string }, CLEARANCE: { type: string }, SHIFT: { type: integer }, TEAM: { type: link, target: Unit } } }
  Job:
    properties:
      CODE: { type: string }
      SHIFT: { type: integer }
      ROOM: { type: link, target: Room }
      ALSO: { type: link, target: Unit }
      PERSON: { type: link, target: Person, ${person} }
      ${more}
views:
  Plant: { roots: [Unit], children: [{ link: Unit.PARENT }, { link: Room.PARENT }, { link: Job.ROOM }, { link: Job.ALSO }] }
  Jobs: { roots: [Job] }
contexts: { Field: { groups: [technicians], ${context} } }`;

const depending = (settings = "") => `dependsOn: [{ property: NEEDS, matches: CLEARANCE, ${settings} }]`;

const OBJECTS = {
  top: ["Department", { NEEDS: "AB" }],
  alpha: ["Department", { NEEDS: "A", PARENT: "top" }],
  beta: ["Unit", { NEEDS: "B", PARENT: "top" }],
  both: ["Unit", { NEEDS: "A; B;" }],
  unset: ["Unit", { PARENT: "top" }],
  room: ["Room", { PARENT: "alpha" }],
  a1: ["Person", { CLEARANCE: "A", SHIFT: 1 }],
  a2: ["Person", { CLEARANCE: "a", SHIFT: 2 }],
  ab: ["Person", { CLEARANCE: "AB" }],
  b: ["Person", { CLEARANCE: "B", SHIFT: 1 }],
  none: ["Person"],
};

async function jobWith(values, ...model) {
  const plant = await testPlant("sqlite", {
    model: modelWith(...model),
    objects: { ...OBJECTS, job: ["Job", values] },
  });
  const device = await plant.device();
  return {
    plant,
    device,
    choices: (link = "PERSON") =>
      device
        .choices("job", link)
        .map(({ id }) => id)
        .join(" "),
  };
}

test.each([
  ["the nearest value above decides", { ROOM: "room" }, depending(), "a1 a2"],
  ["every line of parents counts", { ROOM: "room", ALSO: "beta" }, depending(), "a1 a2 b"],
  ["a class passes over the others", { ALSO: "beta" }, depending("of: Department"), "ab"],
  ["a text may hold several values", { ALSO: "both" }, depending("split: true"), "a1 a2 b"],
  ["or is one value", { ALSO: "both" }, depending(), ""],
  ["no value leaves those that have none", { ALSO: "unset" }, depending(), "none"],
  ["so does no object to depend on", {}, depending(), "none"],
  ["unless it is ignored", { ALSO: "unset" }, depending("ignoreNull: true"), "a1 a2 ab b none"],
  ["an ignored one leaves the other line's", { ALSO: "unset", ROOM: "room" }, depending("ignoreNull: true"), "a1 a2"],
  ["the object's own value, and several criteria", { ROOM: "room", SHIFT: 1 }, depending("}, { property: SHIFT"), "a1"],
  ["a condition on the choices", { ROOM: "room" }, `choiceIf: SHIFT > 1, ${depending()}`, "a2"],
])("%s", async (_, values, person, expected) => {
  const { plant, device, choices } = await jobWith(values, person.replace(", }", " }"));
  expect(choices()).toBe(expected);
  for (const { id } of device.objects("Person")) {
    const isOffered = expected.split(" ").includes(id);
    const refusal = await forged(plant, { name: "setValue", object: "job", property: "PERSON", value: id });
    expect(refusal?.reason).toBe(isOffered ? undefined : "PERSON does not offer that choice here.");
    if (!isOffered) await expect(device.setValue("job", "PERSON", id)).rejects.toThrow("does not offer");
  }
});

test("a new object's choice is checked at the place where it is to hang", async () => {
  const { device } = await jobWith({}, depending());
  await device.createObject("Job", { ROOM: "room", PERSON: "a1" });
  await expect(device.createObject("Job", { ROOM: "room", PERSON: "b" })).rejects.toThrow("does not offer");
});

test("a choice whose ground has gone by the time it arrives is refused, and kept", async () => {
  const { plant, device } = await jobWith({ ROOM: "room" }, depending());
  await device.setValue("job", "PERSON", "a1");
  await plant.write([{ id: "alpha", class: "Department", values: { NEEDS: "B" } }], IMPORT);
  await device.sync();
  expect(device.refused().map(({ mutation }) => mutation.value)).toEqual(["a1"]);
});

test("a device that lacks the parents offers all, and the server decides", async () => {
  const { device, choices } = await jobWith(
    { ROOM: "room" },
    depending(),
    "",
    "views: [Jobs], infrastructure: [Person]",
  );
  expect(choices()).toBe("a1 a2 ab b none");
  await device.setValue("job", "PERSON", "b");
  await device.setValue("job", "PERSON", "a1");
  await device.sync();
  expect([device.refused().length, device.value("job", "PERSON")]).toEqual([1, "a1"]);
});

test("a changed choice clears those down the chain that no longer fit", async () => {
  const mate = "MATE: { type: link, target: Job, dependsOn: [{ property: PERSON, of: Job }] }";
  const { plant, device } = await jobWith(
    { SHIFT: 1, PERSON: "a1", MATE: "job" },
    "dependsOn: [{ property: SHIFT, ignoreNull: true }]",
    mate,
  );
  const other = await device.createObject("Job", { SHIFT: 1, PERSON: "a1", MATE: "job" });
  await device.setValue(other, "SHIFT", null);
  expect(device.object(other).values).toEqual({ PERSON: "a1", MATE: "job" });
  await device.setProperties("job", { PERSON: "a2", SHIFT: 2 });
  await device.setValue(other, "SHIFT", 2);
  await device.sync();
  expect([device.object(other).values, await plant.valuesOf(other)]).toEqual([{ SHIFT: 2 }, { SHIFT: 2 }]);
});

test("work from before a list had its dependency is still taken", async () => {
  const { plant, device } = await jobWith({ ROOM: "room" }, "label: Who");
  await device.setValue("job", "PERSON", "b");
  await plant.release(modelWith(depending()));
  await device.sync();
  expect((await plant.valuesOf("job")).PERSON).toBe("b");
});

test("conditions lock and check a property, on the device and on the server", async () => {
  const hours = "HOURS: { type: double, editableIf: SHIFT > 0, validIf: 8 * SHIFT / HOURS >= 1, message: Too long. }";
  const { plant, device } = await jobWith({}, "label: Who", hours);
  const refusals = async (value) => [
    await device.setValue("job", "HOURS", value).catch(({ message }) => message),
    (await forged(plant, { name: "setValue", object: "job", property: "HOURS", value }))?.reason,
  ];
  expect(await refusals(4)).toEqual(Array(2).fill("HOURS cannot be changed as things stand."));
  await device.setValue("job", "SHIFT", 1);
  await device.sync();
  expect(await refusals(9)).toEqual(["Too long.", "Too long."]);
  expect(await refusals(0)).toEqual(Array(2).fill("HOURS has a condition that failed. Column 11: Division by zero."));
  expect(await refusals(8)).toEqual([undefined, undefined]);
  await expect(device.createObject("Job", { SHIFT: 1, HOURS: 9 })).rejects.toThrow("Too long.");
});

test.each([
  ["dependsOn: [{ property: NEDS }]", "", 'Did you mean "NEEDS"'],
  ["dependsOn: [{ property: NEEDS }]", "", 'no Person property "NEEDS"'],
  ["dependsOn: [{ property: NEEDS, matches: SHIFT }]", "", "can never match"],
  ["dependsOn: [{ property: SHIFT, split: true }]", "", "to be a string"],
  ["choiceIf: SHFIT > 1", "", 'Column 1: There is no name "SHFIT". Did you mean "SHIFT"'],
  ["visibleIf: 'Item.Values[\"SHFIT\"] > 1'", "", 'Column 13: There is no property "SHFIT"'],
  ["required: true, copy: false", "", "a copy needs it"],
])("the model refuses %s", (person, more, message) => {
  expect(() => modelOf(modelWith(person, more))).toThrow(new RegExp(`^model.yaml:13: .*${message}`));
});

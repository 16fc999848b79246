import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CURVE, KINDS } from "../../test/support/kinds.ts";
import { modelOf } from "../../test/support/model.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { testPlant } from "../../test/support/plant.ts";
import { Display } from "../content/display.ts";
import { parsePosition, writePosition } from "../model/formats/geo.ts";
import { isInk, readInk, writeInk } from "../model/formats/ink.ts";
import { toValue } from "../model/values.ts";

const OBJECTS = { unit: ["Unit", { NAME: "Pump" }] };
const edit = (values) => [{ id: "unit", class: "Unit", values }];

describe.each(DIALECTS)("on %s", (dialect) => {
  const start = async () => {
    const plant = await testPlant(dialect, { model: KINDS, objects: OBJECTS });
    return { plant, ann: await plant.device("ann"), bob: await plant.device("bob") };
  };

  test("the languages, slots and ends of one property merge, and a range out of order is saved", async () => {
    const { plant, ann, bob } = await start();
    await ann.setProperties("unit", { NAME_DE: "Pumpe", CURRENT_0: 1.5, PRESSURE_MIN: 9, SPAN_MAX: 4 });
    await bob.setProperties("unit", { NAME: "Feed pump", CURRENT_2: 3, PRESSURE: 5 });
    for (const device of [ann, bob]) await device.sync();
    const { model, get } = bob.graph;
    const shown = (language) => {
      const display = new Display(model, get, { language, format: (_, value) => String(value), word: String });
      return ["NAME", "CURRENT", "PRESSURE", "SPAN"].map((name) =>
        display.value(get("unit"), model.property("Unit", name)),
      );
    };
    expect(shown("de")).toEqual(["Pumpe", "L1: 1.5 A · L3: 3 A", "9 / 5 / – bar", "– / 4"]);
    expect([shown("fr")[0], await plant.conflicts()]).toEqual(["Feed pump", []]);
  });

  test("limits refuse, from every source, but not what was entered under an older release", async () => {
    const { plant, ann } = await start();
    await expect(ann.setValue("unit", "LEVEL", 10.6)).rejects.toThrow("at most 10.5");
    await expect(ann.setProperties("unit", { LEVEL: 1, CODE: "x" })).rejects.toThrow("1 characters, and needs 2");
    await expect(plant.write(edit({ CODE: "too long" }))).rejects.toThrow("8 characters; 6 fit");
    await ann.setValue("unit", "LEVEL", 9);
    await plant.release(KINDS.replace("max: 10.50", "max: 5"));
    await ann.sync();
    expect([ann.value("unit", "LEVEL"), ann.refused()]).toEqual([9, []]);
    await plant.write(edit({ LEVEL: 9, NAME: "Other values still change" }));
  });

  test("a validated value is stamped even when unchanged, and loses the stamp when an import replaces it", async () => {
    const { plant, ann, bob } = await start();
    await ann.setValue("unit", "TORQUE", 40);
    await ann.setValue("unit", "SIGNED", "M1 2L3 4");
    for (const device of [ann, bob]) await device.sync();
    await bob.setValue("unit", "TORQUE", 40);
    await bob.sync();
    expect(await plant.valuesOf("unit")).toMatchObject({
      TORQUE_BY: "bob",
      TORQUE_AT: expect.any(String),
      SIGNED_BY: "ann",
    });
    const display = new Display(bob.graph.model, bob.graph.get);
    expect(display.changes(bob.graph.get("unit"), (await plant.history("unit")).at(-1))).toEqual([
      { label: "Torque", text: "confirmed" },
    ]);
    await plant.write(edit({ TORQUE: 41 }));
    expect(await plant.valuesOf("unit")).not.toHaveProperty("TORQUE_BY");
  });

  test("a default is read and never stored; an initial value is written once, by any creation", async () => {
    const { plant, ann } = await start();
    const [made, given] = [await ann.createObject("Unit", {}), await ann.createObject("Unit", { STATE: "Used" })];
    expect([made, given, "unit"].map((id) => ann.value(id, "STATE"))).toEqual(["New", "Used", "New"]);
    await ann.sync();
    expect([ann.value(made, "FLUID"), await plant.valuesOf(made)]).toEqual(["Water", { STATE: "New" }]);
  });

  test("a migration takes a property's parts along, and slots cannot change their meaning unexplained", async () => {
    const { plant, ann } = await start();
    await ann.setProperties("unit", { PRESSURE_MIN: 1, PRESSURE: 2, TORQUE: 3, CURRENT_0: 4 });
    await ann.sync();
    await ann.setValue("unit", "PRESSURE_MAX", 3);
    await expect(plant.release(KINDS.replace("[L1, L2, L3]", "[N, L1, L2, L3]"))).rejects.toThrow('stands for "L1"');
    const steps =
      "[{ class: Unit, property: PRESSURE, renameTo: KPA, multiply: 100 }, { class: Unit, property: TORQUE, renameTo: NM, multiply: 10 }]";
    await plant.release(
      `${KINDS.replace("PRESSURE: { type: double, unit: bar", "KPA: { type: double, unit: kPa").replace("TORQUE:", "NM:")}migrations: { units: ${steps} }`,
    );
    await ann.sync();
    expect(ann.object("unit").values).toMatchObject({ KPA_MIN: 100, KPA: 200, KPA_MAX: 300, NM: 30, NM_BY: "ann" });
  });
});

const model = modelOf(KINDS);

test.each([
  ["POSITION", " 48.20 , -16.5,171", "48.2,-16.5,171"],
  ["SETTINGS", "<a b='1'/>", "<a b='1'/>"],
  ["DUMP", "AQI=", "AQI="],
  ["CURVE", JSON.stringify(JSON.parse(CURVE), null, 2), CURVE],
])("%s takes %j", (name, input, stored) => {
  expect(toValue(model.property("Unit", name), input)).toBe(stored);
});

test.each([
  ["POSITION", "91,0", "a latitude and a longitude"],
  ["POSITION", "48,2,16,3", "a latitude and a longitude"],
  ["POSITION", "48.2", "a latitude and a longitude"],
  ["SETTINGS", "<a><b></a>", "not well-formed XML: 1:10"],
  ["DUMP", "AQI", "Base64"],
  ["SIGNED", 'M1 2"/><script>', "path data"],
  ["SHEET", "../etc/passwd", "HASH/name"],
  ["CURVE", '{"series":[{"points":[[1,2],[1]]}]}', "CURVE.series[0].points[1] must be [x, y]"],
  ["CURVE", "{", "a chart in JSON"],
  ["FLOW", "Flow", "a node id"],
  ["CURRENT", 1, "keeps its values in CURRENT_0"],
])("%s refuses %j", (name, input, reason) => {
  expect(() => toValue(model.property("Unit", name), input)).toThrow(reason);
});

test.each([
  ["range: minMax", "range: minMax, list: [1]", '"list" and "range" do not go together'],
  ["max: 8", 'max: "{HIHG}"', 'no Unit property "HIHG"'],
  ["default: Water", "default: Water, list: [Oil]", "not in the pick list"],
  ["      DUMP:", "      NAME_DE:", "NAME needs the name NAME_DE for a part"],
  ["warn: { max: 8 }", "initial: 11", "11 is outside the limits"],
  ["source: scada, ", "", 'Add "source"'],
  ["Pressure: Druck", 'Pressure: "{DRUCK}"', "The translation names {DRUCK}"],
])("a model with %s changed to %s is refused", (from, to, fault) => {
  expect(() => modelOf(KINDS.replace(from, to))).toThrow(fault);
});

test("positions and ink read back as they were written", () => {
  const degrees = (limit) => fc.double({ min: -limit, max: limit, noNaN: true }).map((value) => value + 0);
  const point = fc.tuple(fc.nat(1000), fc.nat(1000));
  fc.assert(
    fc.property(
      degrees(90),
      degrees(180),
      fc.array(fc.array(point, { minLength: 1 }), { minLength: 1 }),
      (latitude, longitude, strokes) => {
        expect(parsePosition(writePosition({ latitude, longitude }))).toEqual({ latitude, longitude });
        expect([isInk(writeInk(strokes)), readInk(writeInk(strokes))]).toEqual([true, strokes]);
      },
    ),
    { seed: 1 },
  );
});

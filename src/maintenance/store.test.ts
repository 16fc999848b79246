import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { testPlant } from "../../test/support/plant.ts";
import { orderOn, taskOn } from "../../test/support/sap-pm.ts";
import { plantMaintenance } from "./index.ts";

const { mappers } = plantMaintenance;
const model = readFileSync(new URL("../../examples/sap-pm/model.yaml", import.meta.url), "utf8");

async function mill() {
  const interfaces = "interfaces: { in: { processing: synchronous, steps: [{ handler: storeFromSap }] } }";
  const plant = await testPlant("sqlite", { model, objects: [], interfaces, config: plantMaintenance });
  const { api } = await plant.serve();
  async function store(...messages) {
    for (const message of messages)
      expect(await api.post("/api/hub/interfaces/in/messages", message)).toMatchObject({ status: "SUCC" });
    return plant.device();
  }
  return { plant, store };
}

const orderIdoc = (number, header = {}, steps = ["0010"]) =>
  mappers.orderFromIdoc({
    EDI_DC40: { DOCNUM: String(number), CREDAT: "20260301", CRETIM: "080000" },
    E1ORHDR: [
      {
        AUFNR: "000000000077",
        EQUNR: "000000000000000005",
        STTXT: "REL NMAT",
        ...header,
        E1OROPR: steps.map((VORNR) => ({ VORNR })),
      },
    ],
  });

test("messages give the same plant in whatever order they come", async () => {
  const messages = [
    mappers.locationFromOData({ FunctionalLocation: "A", FunctionalLocationName: "Works" }),
    mappers.locationFromOData({
      FunctionalLocation: "A-1",
      FunctionalLocationName: "Hall",
      SuperiorFunctionalLocation: "A",
    }),
    mappers.equipmentFromOData({ Equipment: "5", EquipmentName: "Pump", FunctionalLocation: "A-1" }),
    mappers.pointFromOData({
      MeasuringPoint: "9",
      MeasuringPointDescription: "Pressure",
      Equipment: "000000000000000005",
    }),
    mappers.pointFromOData({ MeasuringPoint: "8", Equipment: "5", MeasuringPointIsInactive: true }),
    orderIdoc(1),
  ];
  const plantAfter = async (sequence) => {
    const { plant, store } = await mill();
    await store(...sequence);
    return plant.objects();
  };
  const expected = await plantAfter(messages);
  expect(
    expected
      .map((each) => each.class)
      .sort()
      .join(),
  ).toBe("Equipment,Location,Location,MeasuringPoint,MeasuringPoint,Operation,Order,Reading");
  for (const sequence of fc.sample(fc.shuffledSubarray(messages, { minLength: messages.length }), {
    seed: 1,
    numRuns: 5,
  }))
    expect(await plantAfter([...sequence, sequence[0]])).toEqual(expected);
});

test("an IDoc that comes late does not undo a newer one", async () => {
  const device = await (await mill()).store(
    orderIdoc(10, { KTEXT: "New", GLTRP: "20260331" }),
    orderIdoc(9, { KTEXT: "Old" }),
  );
  expect(orderOn(device, "77").values).toMatchObject({ NAME: "New", DUE: "2026-03-31" });
});

test.each(["CRTD MANC", "EROF", "TECO CNF", "REL LÖVM"])(
  "an order that is first seen as %s stays in SAP",
  async (STTXT) => {
    expect((await (await mill()).store(orderIdoc(1, { STTXT }))).objects("Order")).toEqual([]);
  },
);

test("an operation that SAP removes keeps its result, or needs none, and may come back", async () => {
  const { store } = await mill();
  const device = await store(orderIdoc(1, {}, ["0010", "0020"]));
  await device.setValue(taskOn(device, "77", "0010").id, "VALUE", 2);
  await device.sync();
  const after = await store(orderIdoc(2, {}, []));
  const NOTE = "No longer part of the order in SAP";
  expect(taskOn(after, "77", "0010").values).toMatchObject({ VALUE: 2, NOTE });
  expect(taskOn(after, "77", "0010").values.NOT_APPLICABLE).toBeUndefined();
  expect(taskOn(after, "77", "0020").values).toMatchObject({ NOT_APPLICABLE: true, NOTE });
  const { values } = taskOn(await store(orderIdoc(3, {}, ["0020"])), "77", "0020");
  expect([values.NOTE, values.NOT_APPLICABLE]).toEqual([undefined, undefined]);
});

test("SAP closes and reopens an order, but not over results that are not handed in, nor one finished in the field", async () => {
  const { store } = await mill();
  let number = 0;
  const statusAfter = async (STTXT) => orderOn(await store(orderIdoc(++number, { STTXT })), "77").values.STATUS ?? 0;
  expect([await statusAfter("REL"), await statusAfter("TECO"), await statusAfter("REL")]).toEqual([0, 1, 0]);
  const device = await store();
  await device.setValue(taskOn(device, "77", "0010").id, "VALUE", 2);
  await device.sync();
  expect(await statusAfter("TECO")).toBe(0);
  await device.finishPackage(orderOn(device, "77").id);
  await device.sync();
  expect(await statusAfter("REL")).toBe(1);
});

test("a change of equipment touches only the fields that it flags", async () => {
  const change = (segments) =>
    mappers.equipmentFromIdoc({ EDI_DC40: {}, E1EQUIPMENT_CHANGE: [{ EQUIPMENT: "000000000000000005", ...segments }] });
  const device = await (await mill()).store(
    change({
      E1BP_ITOB: [{ DESCRIPT: "Pump", MANFACTURE: "Norrvik", MANSERNO: "1" }],
      E1BP_ITOB_EQ_ONLY: [{ READ_FLOC: "A" }],
    }),
    change({ E1BP_ITOB: [{ DESCRIPT: "Not meant", MANSERNO: "2" }], E1BP_ITOBX: [{ MANFACTURE: "X", MANSERNO: "X" }] }),
  );
  expect(device.objects("Equipment")[0].values).toEqual({
    CODE: "5",
    NAME: "Pump",
    SERIAL: "2",
    PARENT: device.objects("Location")[0].id,
  });
});

test("a message without its key or its operations says so", () => {
  expect(() => mappers.orderFromIdoc({ EDI_DC40: {}, E1ORHDR: [{}] })).toThrow("no segment E1ORHDR with AUFNR");
  expect(() => mappers.orderFromOData({ MaintenanceOrder: "1" })).toThrow("lacks its operations");
});

test("a step cannot create an object over another", async () => {
  const handlers = {
    async twice({ content }) {
      for (const CODE of ["A", "B"]) await content.create("Location", { CODE }, "a");
    },
  };
  const interfaces = "interfaces: { in: { processing: synchronous, steps: [{ handler: twice }] } }";
  const { api } = await (await testPlant("sqlite", { model, objects: [], interfaces, config: { handlers } })).serve();
  expect((await api.call("POST", "/api/hub/interfaces/in/messages", {})).text).toContain(
    "There is already an object a.",
  );
});

import { describe, expect, test } from "vitest";
import { DIALECTS } from "../../test/support/places.ts";
import { member } from "../../test/support/plant.ts";
import { orderOn, sapPm, taskOn } from "../../test/support/sap-pm.ts";
import { standInSap } from "../../test/support/stand-in.ts";
import { Posting } from "./stand-in/posting.ts";

const ROUND = "4000101";
const ANN = member("ann.technician@mill", "technicians");

/** The example with the stand-in's plant in it, and a technician's device. */
async function inTheField(route, { dialect, ...options } = {}) {
  const example = await sapPm(dialect, { route, polls: false, ...options });
  await example.sendIdocs();
  const device = await example.server.connect(ANN);
  return {
    ...example,
    device,
    enter: (key, value) => device.setValue(taskOn(device, ROUND, key).id, "VALUE", value),
    finish: () => device.finishPackage(orderOn(device, ROUND).id),
    sync: () => device.sync().then(example.settled),
    posted: async (kind) => (await example.sap.documents(kind)).map(({ payload }) => payload),
    deliveryOf: async (id) =>
      Object.values((await example.plant.stored()).find((each) => each.id === id).deliveries ?? {})[0],
  };
}

describe.each(["odata", "bapi"])("over %s", (route) => {
  test.each(DIALECTS)("results go once the order is finished, and bring SAP's numbers back, on %s", async (dialect) => {
    const { device, enter, finish, sync, posted, deliveryOf } = await inTheField(route, { dialect });
    await enter("501", 44);
    await enter("501", 4.4);
    await enter("503", 12_345.5);
    await enter("0010", 0.75);
    await enter("0020", 1.5);
    await sync();
    expect([await posted("reading"), await posted("confirmation")]).toEqual([[], []]);

    await finish();
    await sync();
    const by = { by: "ANN.TECHNICI", text: "Order 4000101" };
    expect(await posted("reading")).toMatchObject([
      { point: "501", value: 4.4, unit: "bar", ...by },
      { point: "503", value: 12_345.5, unit: "h", ...by },
    ]);
    expect(await posted("confirmation")).toMatchObject([
      { order: ROUND, operation: "0010", hours: 0.75, isFinal: true, text: ANN.name },
      { order: ROUND, operation: "0020", hours: 1.5 },
    ]);
    expect(await deliveryOf(taskOn(device, ROUND, "501").id)).toMatchObject({
      state: "delivered",
      reference: "70001",
    });
    expect(await deliveryOf(taskOn(device, ROUND, "0020").id)).toMatchObject({ reference: "400010102/1" });
  });

  test("finishing again sends nothing twice, and more time sends the difference", async () => {
    const { device, enter, finish, sync, posted } = await inTheField(route);
    await enter("501", 4.4);
    await enter("0010", 1.1);
    await finish();
    await device.reopenPackage(orderOn(device, ROUND).id);
    await finish();
    await enter("0010", 1.3);
    await enter("502", 61);
    await sync();
    expect((await posted("reading")).map(({ value }) => value)).toEqual([4.4, 61]);
    expect((await posted("confirmation")).map(({ hours }) => hours)).toEqual([1.1, 0.2]);
  });

  test.each(["Pacific/Auckland", "America/Los_Angeles"])(
    "a reading has the time of its entry on the clock of %s",
    async (timeZone) => {
      const change = (text) => text.replace("timeZone: UTC", `timeZone: ${timeZone}`);
      const { device, enter, finish, sync, posted } = await inTheField(route, { change });
      await enter("501", 4.4);
      await finish();
      await sync();
      const [{ date, time }] = await posted("reading");
      expect(`${date} ${time}`).toBe(
        new Date(taskOn(device, ROUND, "501").values.VALUE_AT).toLocaleString("sv", { timeZone }),
      );
    },
  );

  test("a fault report becomes a notification, for equipment and for a location", async () => {
    const { device, sync, posted, deliveryOf } = await inTheField(route);
    const DETAILS = `${"Drips".padEnd(140, "s")} & <runs>\n\nSince Monday`;
    const id = await device.reportFault(taskOn(device, ROUND, "501").id, { TEXT: "Seal leaks", DETAILS, URGENT: true });
    await sync();
    const ASSET = device.objects("Location").find(({ values }) => values.CODE === "BM-UT-CA").id;
    await device.createObject("Fault", { TEXT: "Air main hisses", ASSET });
    await expect(device.setValue(id, "TEXT", "Seal leaks badly")).rejects.toThrow("cannot be changed");
    await sync();
    expect(await posted("notification")).toMatchObject([
      { type: "M2", text: "Seal leaks", longText: DETAILS, priority: "1", equipment: "10000101", location: "" },
      { text: "Air main hisses", longText: "", priority: "3", equipment: "", location: "BM-UT-CA" },
    ]);
    expect(await deliveryOf(id)).toMatchObject({ state: "delivered", reference: "10000001" });
  });

  test("a lock holds up only its own order, in SAP's words, and passes by itself", async () => {
    const { sap, device, enter, finish, settled, posted, deliveryOf } = await inTheField(route);
    await sap.control("lock", { table: "orders", id: ROUND });
    await enter("0010", 1);
    await enter("501", 4.4);
    await finish();
    await device.sync();
    await expect
      .poll(() => deliveryOf(taskOn(device, ROUND, "0010").id))
      .toMatchObject({ failure: "refused", reason: "Order 4000101 is being processed by user PLANNER" });
    await expect.poll(() => posted("reading")).toHaveLength(1);

    await sap.control("lock", { table: "orders", id: ROUND, locked: false });
    await settled();
    expect(await posted("confirmation")).toHaveLength(1);
    expect((await deliveryOf(taskOn(device, ROUND, "0010").id)).failure).toBeUndefined();
  });

  test("an outage is no refusal, and a lost reply that cannot be repeated is in doubt", async () => {
    const { sap, device, enter, finish, posted, deliveryOf, messages } = await inTheField(route);
    const delivery = () => deliveryOf(taskOn(device, ROUND, "0010").id);
    await sap.switch("down");
    await enter("0010", 1);
    await finish();
    await device.sync();
    await expect.poll(async () => (await messages("interface=confirmations"))[0].runs).toBeGreaterThan(1);
    expect((await delivery()).failure).toBeUndefined();

    await sap.control("faults", { loseEvery: 1, repeatability: false });
    await sap.switch("up");
    await expect.poll(delivery).toMatchObject({ state: "failed", failure: "inDoubt" });
    expect(await posted("confirmation")).toHaveLength(1);
  });

  test("work done offline on an order that SAP has completed meanwhile is kept, and its refusal shown", async () => {
    const { sap, server, device, enter, settled, deliveryOf } = await inTheField(route);
    await enter("0010", 1);
    await sap.control("order-status", { id: ROUND, status: "TECO" });
    await expect.poll(async () => orderOn(await server.connect(ANN), ROUND).values.STATUS).toBe(1);
    await settled();
    await device.sync();
    await expect
      .poll(() => deliveryOf(taskOn(device, ROUND, "0010").id))
      .toMatchObject({
        failure: "refused",
        reason: "Order 4000101 is technically completed, and takes no confirmation",
      });
  });
});

test.each(DIALECTS)("a corrected reading takes the place of the one that SAP refused, on %s", async (dialect) => {
  const { sap, device, enter, finish, posted, deliveryOf, messages } = await inTheField("odata", { dialect });
  const earlier = new Posting(sap.system);
  earlier.reading("", { point: "503", date: "2020-01-01", time: "08:00:00", value: 18_000, unit: "h" });
  earlier.commit();
  await enter("503", 1825);
  await finish();
  await enter("501", 4.4);
  await device.sync();
  await expect
    .poll(() => deliveryOf(taskOn(device, ROUND, "503").id))
    .toMatchObject({ failure: "refused", reason: "Counter reading 1825 is below the previous reading, 18000" });

  await enter("503", 18_250);
  await device.sync();
  const statuses = async () => (await messages("interface=readings")).map(({ status }) => status).toReversed();
  await expect.poll(statuses).toEqual(["ACK", "SUCC", "SUCC"]);
  expect((await posted("reading")).map(({ value }) => value)).toEqual([18_000, 4.4, 18_250]);
});

test("a posted reading is corrected by a new document, and less time is sent as it is", async () => {
  const { device, enter, finish, sync, posted, deliveryOf } = await inTheField("odata");
  await enter("501", 44);
  await enter("0010", 2);
  await finish();
  await sync();
  await enter("501", 4.4);
  await enter("0010", 1);
  await device.sync();
  await expect
    .poll(() => posted("reading"))
    .toMatchObject([{ value: 44 }, { value: 4.4, text: "Correction, order 4000101" }]);
  await expect
    .poll(() => deliveryOf(taskOn(device, ROUND, "0010").id))
    .toMatchObject({ failure: "refused", reason: expect.stringContaining("cannot be negative") });
});

test("a correction leaves a reading whose outcome is unknown to the operator", async () => {
  const { sap, device, enter, finish, deliveryOf, messages } = await inTheField("odata");
  await sap.control("faults", { loseEvery: 1, repeatability: false });
  await enter("501", 44);
  await finish();
  await device.sync();
  await expect.poll(() => deliveryOf(taskOn(device, ROUND, "501").id)).toMatchObject({ failure: "inDoubt" });
  await enter("501", 4.4);
  await device.sync();
  expect((await messages("interface=readings")).map(({ status }) => status)).toEqual(["QUEUE", "ERROR"]);
});

test("readings also go over SOAP-RFC", async () => {
  const change = (text) => text.replace("function: MEASUREM_DOCUM_RFC_SINGLE_001", "$&\n          via: soap");
  const { sap, enter, finish, sync, posted } = await inTheField("bapi", { change });
  await sap.control("faults", { loseEvery: 1 });
  await enter("501", 4.4);
  await finish();
  await sync();
  expect(await posted("reading")).toMatchObject([{ value: 4.4 }]);
  expect(sap.system.counts).toEqual({ lostReplies: 1, repeats: 1 });
});

test("OData brings the whole plant, and later each change", async () => {
  const { sap, server, all, settled } = await sapPm();
  await expect.poll(async () => (await all("Reading")).length).toBe(6);
  await expect.poll(async () => (await all("Location")).length + (await all("Equipment")).length).toBe(11);
  await settled();
  const device = await server.connect(ANN);
  const names = (id) => (id ? [...names(device.object(id).values.PARENT), device.object(id).values.NAME] : []);
  const motor = device.objects("Equipment").find(({ values }) => values.CODE === "10000102");
  expect(names(motor.id).join(" > ")).toBe(
    "Birch Mill paper works > Utilities > Cooling water > Cooling water pump 1 > Motor of cooling water pump 1",
  );
  expect(taskOn(device, ROUND, "501").values).toMatchObject({
    NAME: "Discharge pressure",
    UNIT: "bar",
    LOW: 3.5,
    HIGH: 5,
  });
  expect(taskOn(device, ROUND, "0010").values).toMatchObject({ NAME: "Check seal and coupling", PLANNED: 0.5 });
  expect(orderOn(device, ROUND).values.DUE).toBe(sap.system.tables.orders.get(ROUND).end);

  await sap.control("records", { points: [{ id: "504", name: "Flow", equipment: "10000101" }] });
  await expect.poll(async () => (await all("Reading")).length).toBe(7);
});

test("IDocs also come by tRFC, through the stand-in's gateway", async () => {
  const sap = await standInSap();
  const files = {};
  for (const type of ["IORDER01", "EQUIPMENT_CHANGE02"])
    files[`sap/${type}.xsd`] = await sap.api.get(`/stand-in/${type}.xsd`);
  const program = `{ gwhost: 127.0.0.1, gwserv: ${sap.variables.SAP_GATEWAY_PORT}, program_id: WALKDOWN }`;
  const change = (text) => `${text}\nidocs: { schemas: sap }\nrfcServers: { idocs: ${program} }`;
  const [byRfc, byHttp] = [
    await sapPm("sqlite", { sap, files, change, polls: false }),
    await sapPm("sqlite", { polls: false }),
  ];
  await expect.poll(async () => (await sap.api.get("/documents")).programs).toContain("WALKDOWN");
  await sap.control("idocs", { programId: "WALKDOWN" });
  await Promise.all([byRfc.settled(), byHttp.sendIdocs()]);
  const contentOf = async ({ plant }) => (await plant.objects()).map(({ values: { VERSION, ...values } }) => values);
  expect(await contentOf(byRfc)).toEqual(await contentOf(byHttp));
  expect(await byRfc.all("Reading")).toHaveLength(6);
});

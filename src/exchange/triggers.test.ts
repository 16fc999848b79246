import { describe, expect, test } from "vitest";
import { httpTarget } from "../../test/support/http.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { testPlant } from "../../test/support/plant.ts";

const interfacesFor = (trigger, url = "http://127.0.0.1:9") => `
interfaces:
  out:
    trigger: ${trigger}
    index: { order: object.values.CODE }
    queue: { key: "{order}" }
    steps: [{ http: { url: "${url}", reference: document } }]`;
const FINISHED = "{ class: Package, on: [finished, amended] }";

const payloads = async (plant) =>
  (await plant.sql("select payload from hub_payloads order by message_id")).map(({ payload }) => JSON.parse(payload));

describe.each(DIALECTS)("on %s", (dialect) => {
  test("finishing makes one message with the results as they were, and later results follow as amendments", async () => {
    const plant = await testPlant(dialect, { interfaces: interfacesFor(FINISHED) });
    const [ann, bob] = [await plant.device("ann"), await plant.device("bob")];
    await ann.setValue("check", "VALUE", false);
    await ann.finishPackage("order");
    await bob.setValue("reading", "VALUE", 2.5);
    await bob.finishPackage("order");
    await ann.sync();
    expect(await payloads(plant)).toMatchObject([
      {
        event: "finished",
        by: "ann",
        technicallyFinished: false,
        object: { id: "order", links: { TAG: { title: "pump Feed pump" } } },
        tasks: [
          { result: false, state: "finished" },
          { state: "information" },
          { result: null, unit: "bar", state: "open" },
        ],
      },
    ]);

    await bob.sync();
    expect((await payloads(plant)).slice(1)).toMatchObject([
      { event: "amended", by: "bob", technicallyFinished: true },
    ]);
    await bob.setValue("order", "TAG", "site");
    await bob.sync();
    expect((await payloads(plant)).slice(2)).toMatchObject([{ event: "amended", object: { values: { TAG: "site" } } }]);
  });

  test("the finish and its message commit together or not at all", async () => {
    const plant = await testPlant(dialect, { interfaces: interfacesFor(FINISHED) });
    const device = await plant.device();
    await device.finishPackage("order");
    for (const table of ["hub_payloads", "mutations"]) {
      await plant.sql(
        `alter table ${table} rename column ${table === "mutations" ? "refused_input" : "payload"} to hidden`,
      );
      await expect(device.sync()).rejects.toThrow();
      expect([(await plant.valuesOf("order")).STATUS, await plant.sql("select id from hub_messages")]).toEqual([
        undefined,
        [],
      ]);
      await plant.sql(
        `alter table ${table} rename column hidden to ${table === "mutations" ? "refused_input" : "payload"}`,
      );
    }
    await device.sync();
    expect(await payloads(plant)).toHaveLength(1);
  });

  test("the package follows its message from failure to the ERP's document number", async () => {
    const erp = await httpTarget(() => 503);
    const plant = await testPlant(dialect, { interfaces: interfacesFor(FINISHED, erp.url) });
    const device = await plant.device();
    const delivery = () => device.sync().then(() => device.graph.get("order").deliveries.out);
    await device.finishPackage("order");
    expect(await delivery()).toMatchObject({ state: "waiting" });

    const { api } = await plant.serve();
    await expect.poll(delivery).toMatchObject({ state: "failed", reason: expect.stringContaining("503") });
    erp.answer = () => ({ body: { document: "4711" } });
    const { id } = await api.post(`/api/hub/messages/${(await delivery()).message}/edit`, {
      payload: erp.requests[0].body,
    });
    await expect.poll(delivery).toMatchObject({ state: "delivered", reference: "4711", message: id });
  });
});

test("a trigger can watch chosen properties, and ignores imports unless told", async () => {
  const plant = await testPlant("sqlite", {
    interfaces: interfacesFor("{ class: Tag, on: changed, properties: [FLOW] }"),
  });
  await plant.write([{ id: "pump", class: "Pump", values: { FLOW: 1 } }]);
  const device = await plant.device();
  await device.setValue("pump", "NOTE", "x");
  await device.setValue("pump", "FLOW", 2);
  await device.sync();
  expect(await payloads(plant)).toMatchObject([{ event: "changed", object: { values: { FLOW: 2 } } }]);
});

test("a payload that does not fit its index is kept in ERROR, and the field's work is still accepted", async () => {
  const plant = await testPlant("sqlite", {
    interfaces: interfacesFor(FINISHED).replace("values.CODE", "values.NOPE"),
  });
  const device = await plant.device();
  await device.finishPackage("order");
  await device.sync();
  expect(device.graph.get("order")).toMatchObject({ values: { STATUS: 1 }, deliveries: { out: { state: "failed" } } });
});

test("a package is not delivered while a message that carries it on is still open", async () => {
  const erp = await httpTarget(() => 503);
  const interfaces = `interfaces: { out: { trigger: ${FINISHED}, steps: [{ handler: forward }] }, erp: { steps: [{ http: { url: "${erp.url}" } }] } }`;
  const plant = await testPlant("sqlite", {
    interfaces,
    config: { handlers: { forward: ({ send }) => send("erp", {}) } },
  });
  const device = await plant.device();
  await device.finishPackage("order");
  await plant.serve();
  await expect
    .poll(() => device.sync().then(() => device.graph.get("order").deliveries))
    .toEqual({ out: expect.objectContaining({ state: "failed", message: 2 }) });
});

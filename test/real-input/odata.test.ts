import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ODataClient, readMetadata } from "../../src/sap/index.ts";
import { testHub } from "../support/hub.ts";
import { METADATA } from "../support/odata.ts";
import { folderWith } from "../support/places.ts";
import { sapAt, serving } from "../support/sap-http.ts";
import { DATA } from "./data.ts";

const { default: MockServer } = createRequire(import.meta.url)("@sap-ux/fe-mockserver-core");

const SERVICE = "/sap/opu/odata/sap/API_EQUIPMENT";
const edmx = (name) => readFileSync(join(DATA, "sap/odata", `${name}.edmx`), "utf8");
const keyOf = (Equipment) => ({ Equipment, ValidityEndDate: "9999-12-31" });
const EQUIPMENT = [1, 2, 3, 4, 5].map((number) => ({
  Equipment: `1000${number}`,
  ValidityEndDate: `/Date(${Date.UTC(9999, 11, 31)})/`,
  ValidityEndTime: "PT23H59M59S",
  EquipmentName: number === 2 ? "O'Neil pump" : `Pump ${number}`,
  GrossWeight: `${number}.500`,
  LastChangeDateTime: `/Date(${Date.UTC(2020, 0, number)}+0000)/`,
}));

async function mockServer(metadata, data) {
  const files = Object.entries(data).map(([set, rows]) => [`${set}.json`, JSON.stringify(rows)]);
  const folder = folderWith({ "metadata.xml": metadata, ...Object.fromEntries(files) });
  const services = [{ urlPath: SERVICE, metadataPath: join(folder, "metadata.xml"), mockdataPath: folder }];
  const mock = new MockServer({ services, annotations: [] });
  await mock.isReady;
  onTestFinished(() => mock.dispose());
  const { url } = await serving((request, response) => {
    // The mock server compares a date in a key with what it has stored as text, and computes only with `datetime`.
    const asStored = (_, time) => `='%2FDate(${Date.parse(`${time}Z`)})%2F'`;
    request.url = request.url.replace(/=datetime'([^']*)'/, asStored).replaceAll("datetimeoffset", "datetime");
    mock.getRouter()(request, response, () => response.writeHead(404).end());
  });
  return { url, client: await ODataClient.open(sapAt(url, { client: "100" }), SERVICE) };
}

const equipmentServer = () => mockServer(edmx("API_EQUIPMENT.v2"), { Equipment: EQUIPMENT });

test.each([
  ["API_EQUIPMENT.v2", 2, "Equipment", ["Equipment", "ValidityEndDate"]],
  ["API_MATERIAL_STOCK_SRV.v2", 2, "A_MaterialStock", ["Material"]],
  ["API_TEST_SRV.v4", 4, "A_TestEntityMultiLink", ["KeyProperty"]],
])("the metadata of %s reads, with every link", (name, version, set, keys) => {
  const metadata = readMetadata(edmx(name));
  expect([metadata.version, metadata.sets.get(set).keys]).toEqual([version, keys]);
  const properties = [...metadata.sets.values()].flatMap((type) => [...type.properties.values()]);
  expect(properties.filter((each) => each.name.startsWith("to_") && !each.structure)).toEqual([]);
});

test("API_EQUIPMENT is filtered, paged and counted", async () => {
  const { client } = await equipmentServer();
  const ids = async (query) =>
    (await client.page({ read: "Equipment", ...query })).entities.map(({ Equipment }) => Equipment);
  expect(await client.get("Equipment", keyOf("10002"))).toMatchObject({
    ...keyOf("10002"),
    ValidityEndTime: "23:59:59",
    GrossWeight: "2.500",
    LastChangeDateTime: "2020-01-02T00:00:00.000Z",
  });
  expect(await ids({ filter: { Equipment: ["10001", "10003"] } })).toEqual(["10001", "10003"]);
  expect(await ids({ filter: { "EquipmentName contains": "Neil" } })).toEqual(["10002"]);
  expect(await ids({ filter: { "LastChangeDateTime ge": "2020-01-04T00:00:00Z" } })).toEqual(["10004", "10005"]);
  expect(await ids({ orderBy: ["Equipment desc"], top: 2, skip: 1 })).toEqual(["10004", "10003"]);
  expect((await client.page({ read: "Equipment", top: 1, count: true })).count).toBe(5);
});

test("API_EQUIPMENT is written, alone and in a change set", async () => {
  const { client } = await equipmentServer();
  const values = (number) => ({
    ...keyOf(number),
    EquipmentName: "Kühler",
    GrossWeight: 12.5,
    ValidityStartDate: "2026-03-01",
  });
  const made = { ...values("20001"), GrossWeight: "12.500" };
  expect((await client.send({ create: "Equipment", values: values("20001") })).value).toMatchObject(made);
  await client.send({ update: "Equipment", key: keyOf("20001"), values: { EquipmentName: "Cooler" }, etag: "*" });
  expect(await client.get("Equipment", keyOf("20001"))).toMatchObject({ ...made, EquipmentName: "Cooler" });

  await client.send({ delete: "Equipment", key: keyOf("10001"), etag: "*" });
  const changes = [
    { create: "Equipment", values: values("20002") },
    { create: "Equipment", values: values("20003") },
  ];
  const [changed, read] = await client.batch([changes, { read: "Equipment", select: ["Equipment"] }]);
  expect(changed).toMatchObject([{ value: keyOf("20002") }, { value: keyOf("20003") }]);
  expect(read[0].value.map(({ Equipment }) => Equipment).join()).toBe("10002,10003,10004,10005,20001,20002,20003");
});

test("v4 is read and written", async () => {
  const { client } = await mockServer(METADATA[4], { Pumps: [{ Id: "1", Built: "2020-01-01" }] });
  const values = { Id: "2", Built: "2026-03-01", Starts: "08:00:00", Weight: "12345678901234567890.125" };
  expect((await client.send({ create: "Pumps", values })).value).toMatchObject(values);
  const [changed] = await client.batch([
    [
      { update: "Pumps", key: "2", values: { Name: "B" } },
      { create: "Pumps", values: { Id: "3", Built: "2020-01-01" } },
    ],
  ]);
  expect(changed).toHaveLength(2);
  expect(await client.page({ read: "Pumps", filter: { "Built gt": "2025-01-01" }, count: true })).toMatchObject({
    entities: [{ ...values, Name: "B" }],
    count: 1,
  });
});

test("the hub polls API_EQUIPMENT, and finds what its own step has created", async () => {
  const { url } = await equipmentServer();
  const hub = await testHub(
    "sqlite",
    `
destinations: { sap: { url: "${url}" } }
interfaces:
  create: { destination: sap, steps: [{ odata: { service: ${SERVICE}, create: Equipment } }] }
  equipment:
    destination: sap
    poll: { service: ${SERVICE}, set: Equipment, changed: LastChangeDateTime, pageSize: 3, every: 200ms }
    index: { equipment: Equipment }`,
  );
  const polled = async () => (await hub.search("interface=equipment")).map(({ fields }) => fields.equipment).sort();
  await expect.poll(polled).toHaveLength(5);
  const id = await hub.send("create", { ...keyOf("09"), LastChangeDateTime: "2020-01-05T00:00:00Z" });
  await hub.reaches(id, { status: "SUCC", reference: "09" });
  await expect.poll(polled).toEqual(["09", ...EQUIPMENT.map(({ Equipment }) => Equipment)]);
});

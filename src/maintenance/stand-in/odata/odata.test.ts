import { expect, test } from "vitest";
import { apiClient } from "../../../../test/support/http.ts";
import { folderWith } from "../../../../test/support/places.ts";
import { BASIC, standInSap } from "../../../../test/support/stand-in.ts";

const V2 = "/sap/opu/odata/sap";
const EQUIPMENT = `${V2}/API_EQUIPMENT/Equipment`;
const PUMP = `${EQUIPMENT}(Equipment='000000000010000101',ValidityEndDate=datetime'9999-12-31T00:00:00')`;
const CONFIRMATIONS = `${V2}/API_MAINTORDERCONFIRMATION`;
const READINGS =
  "/sap/opu/odata4/sap/api_measurementdocument/srvd_a2x/sap/measurementdocument/0001/MeasurementDocument";
const READING = {
  MeasuringPoint: "503",
  MsmtRdngDate: "2026-03-01",
  MsmtRdngTime: "08:00:00",
  MeasurementCounterReading: 900,
};
const ONCE = { "repeatability-request-id": "one", "repeatability-first-sent": "Sun, 01 Mar 2026 08:00:00 GMT" };

/** Plain HTTP with a token and its cookie, so that nothing here rests on Walkdown's own client. */
async function session(options) {
  const sap = await standInSap(options);
  const { call } = apiClient(sap.url);
  const { headers } = await call("GET", `${V2}/API_EQUIPMENT/`, undefined, {
    authorization: BASIC,
    "x-csrf-token": "Fetch",
  });
  const own = {
    authorization: BASIC,
    "x-csrf-token": headers.get("x-csrf-token"),
    cookie: headers.get("set-cookie").split(";")[0],
  };
  const send = (method, path, body, more) => call(method, path, body, { ...own, ...more });
  return { ...sap, send, read: async (path) => (await send("GET", path)).body };
}

test("wants a logon to its client, and for a write the token with its cookie", async () => {
  const { api, send } = await session();
  expect((await api.call("GET", EQUIPMENT)).status).toBe(401);
  expect((await send("GET", `${EQUIPMENT}?sap-client=200`)).status).toBe(401);
  for (const spoiled of [{ cookie: "" }, { "x-csrf-token": "old" }]) {
    const { status, headers } = await send("POST", READINGS, READING, spoiled);
    expect([status, headers.get("x-csrf-token")]).toEqual([403, "Required"]);
  }
  expect(await send("POST", READINGS, READING)).toMatchObject({ status: 201, body: { MeasurementDocument: "70001" } });
});

test("pages, filters, sorts, selects and expands", async () => {
  const { read, url } = await session();
  const { d: first } = await read(`${V2}/API_FUNCTIONALLOCATION/FunctionalLocation?$inlinecount=allpages`);
  const { d: second } = await read(first.__next.replace(url, ""));
  expect([first.__count, first.results.length, second.results.length, second.__next]).toEqual(["6", 5, 1, undefined]);

  const filter =
    "not (TechnicalObjectType eq 'MOTOR' or substringof('compressor',EquipmentName)) and LastChangeDateTime gt datetimeoffset'2020-01-01T00:00:00Z'";
  const { d } = await read(`${EQUIPMENT}?$filter=${filter}&$orderby=Equipment desc&$select=Equipment&$skip=1`);
  expect(d.results.map(({ __metadata, ...row }) => row)).toEqual([
    { Equipment: "10000103" },
    { Equipment: "10000101" },
  ]);

  const order = await read(
    `${V2}/API_MAINTENANCEORDER/MaintenanceOrder('4000101')?$expand=to_MaintenanceOrderOperation`,
  );
  expect(order.d.MaintOrdBasicEndDate).toMatch(/^\/Date\(\d+\)\/$/);
  expect(order.d.to_MaintenanceOrderOperation.results).toMatchObject([{ MaintOrdOperationWorkDuration: "0.5" }, {}]);
});

test.each([
  ["$filter=Colour eq 'red'", "there is no property Colour"],
  ["$filter=Equipment eq 5", "does not fit"],
  ["$filter=(Equipment eq '5'", '")" is missing'],
  ["$top=-1", "whole number"],
  ["$search=pump", "does not know $search"],
])("refuses %s", async (query, text) => {
  expect((await (await session()).read(`${EQUIPMENT}?${query}`)).error.message.value).toContain(text);
});

test("updates only under the present ETag", async () => {
  const { send, read } = await session();
  const etag = (await send("GET", PUMP)).headers.get("etag");
  const rename = async (more) => (await send("PATCH", PUMP, { EquipmentName: "Duty pump" }, more)).status;
  expect([await rename(), await rename({ "if-match": etag }), await rename({ "if-match": etag })]).toEqual([
    428, 204, 412,
  ]);
  expect((await read(PUMP)).d.EquipmentName).toBe("Duty pump");
});

test.each([
  [{ MeasuringPoint: "9" }, "ZSTANDIN/001", "Measuring point 9 does not exist"],
  [{ MeasuringPoint: "501" }, "MC/601", "Measuring point 501 is locked by user PLANNER"],
  [{ MsmtRdngTime: "09:00:00", MeasurementCounterReading: 899 }, "ZSTANDIN/003", "below the previous reading, 900"],
  [{ MsmtRdngDate: "2999-01-01" }, "ZSTANDIN/004", "in the future"],
  [{ MeasurementReadingEntryUoM: "km" }, "ZSTANDIN/005", "is read in h, not in km"],
  [{ MsmtRdngByUser: "THIRTEEN CHARS" }, "ZSTANDIN/000", "up to 12 characters"],
])("refuses the reading %o", async (change, code, text) => {
  const { send, control, documents } = await session();
  await control("lock", { table: "points", id: "501" });
  await send("POST", READINGS, READING);
  expect((await send("POST", READINGS, { ...READING, ...change })).body.error).toEqual({
    code,
    message: expect.stringContaining(text),
  });
  expect(await documents("reading")).toHaveLength(1);
});

test("answers a repeat as it did the first time, also after a restart, until that is switched off", async () => {
  const folder = folderWith();
  const before = await session({ folder });
  await before.send("POST", READINGS, READING, ONCE);
  await before.close();
  const { send, control } = await session({ folder });
  const again = async () => {
    const { body, headers } = await send("POST", READINGS, READING, ONCE);
    return [body.MeasurementDocument, headers.get("repeatability-result")];
  };
  expect(await again()).toEqual(["70001", "accepted"]);
  await control("faults", { repeatability: false });
  expect(await again()).toEqual(["70002", "unsupported"]);
});

test("a change set takes effect whole or not at all", async () => {
  const { send, documents } = await session();
  const request = (operation) => {
    const body = JSON.stringify({
      MaintenanceOrder: "4000101",
      MaintenanceOrderOperation: operation,
      ActualWorkQuantity: "1.5",
    });
    return `--c\ncontent-type: application/http\n\nPOST MaintOrderConfirmation HTTP/1.1\ncontent-type: application/json\n\n${body}\n`;
  };
  const changeSet = (...operations) =>
    `--b\ncontent-type: multipart/mixed; boundary=c\n\n${operations.map(request).join("")}--c--\n`;
  const batch = (text) =>
    send("POST", `${CONFIRMATIONS}/$batch`, text.replaceAll("\n", "\r\n"), {
      "content-type": "multipart/mixed; boundary=b",
    });
  const count = "--b\ncontent-type: application/http\n\nGET MaintOrderConfirmation/$count HTTP/1.1\n\n\n";

  const { status, text } = await batch(`${changeSet("0020", "0099")}${changeSet("0010", "0010")}${count}--b--\n`);
  expect([status, ...text.match(/(?<=HTTP\/1.1 )\d+/g)]).toEqual([202, "400", "201", "201", "200"]);
  expect((await batch(changeSet("0020"))).status).toBe(400);
  expect((await documents("confirmation")).map(({ document }) => document)).toEqual(["400010101/1", "400010101/2"]);
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import soap from "soap";
import { expect, test } from "vitest";
import { AbapException, fromBapiret2, readWsdl, SoapRfcClient, SoapRfcServer } from "../../src/sap/index.ts";
import { failureOf, sapAt, serving } from "../support/sap-http.ts";
import { DATA } from "./data.ts";

const RATES = "BAPI_EXCHRATE_GETCURRENTRATES";
const pathOf = (name) => join(DATA, "sap/soap-rfc", `${name}.wsdl`);
const wsdlOf = (name) => readFileSync(pathOf(name), "utf8");

/** Our client, and the soap package as the server. */
async function calling(name, implementation) {
  const { server, url } = await serving();
  const services = { [`${name}Service`]: { [`${name}PortType`]: { [name]: implementation } } };
  await new Promise((resolve) => soap.listen(server, "/sap/bc/soap/rfc", services, wsdlOf(name), resolve));
  const client = new SoapRfcClient(sapAt(url, { client: "100" }), { wsdls: [wsdlOf(name)] });
  return (input) => client.call(name, input);
}

/** The soap package as the client, and our server. */
async function called(name, handler) {
  const { url } = await serving(
    new SoapRfcServer({ authorize: () => true }).add(readWsdl(wsdlOf(name))[0], handler).listener,
  );
  const peer = await soap.createClientAsync(pathOf(name), { endpoint: `${url}/sap/bc/soap/rfc` });
  return async (input) => (await peer[`${name}Async`](input, { proxy: false }))[0];
}

test("SAP's WSDL gives directions and ABAP types", () => {
  const [{ parameters }] = readWsdl(wsdlOf(RATES));
  const named = (list, name) => list.find((each) => each.name === name);
  expect(named(parameters, "DATE")).toMatchObject({ direction: "import", optional: false, type: { kind: "date" } });
  const { direction, type } = named(parameters, "EXCH_RATE_LIST");
  expect([direction, type.row.name]).toEqual(["tables", "BAPI1093_0"]);
  expect(named(type.row.fields, "EXCH_RATE").type).toEqual({ kind: "packed", length: 9, decimals: 5 });
  expect(named(named(parameters, "RETURN").type.row.fields, "NUMBER").type).toEqual({ kind: "numc", length: 3 });
});

test("the client calls the soap package", async () => {
  let seen;
  const call = await calling(RATES, (input) => {
    seen = input;
    return {
      EXCH_RATE_LIST: { item: [{ FROM_CURR: "NOK", VALID_FROM: "2026-03-01", EXCH_RATE: 0.0871 }] },
      RETURN: { item: [{ TYPE: "W", ID: "E!", NUMBER: "016", MESSAGE: "Old & <stale>" }] },
    };
  });
  const output = await call({ DATE: "20260301", FROM_CURR_RANGE: [{ SIGN: "I", OPTION: "EQ", LOW: "NOK" }] });
  expect(seen).toMatchObject({ DATE: new Date("2026-03-01"), FROM_CURR_RANGE: { item: [{ LOW: "NOK" }] } });
  expect(output.EXCH_RATE_LIST).toMatchObject([{ VALID_FROM: "2026-03-01", EXCH_RATE: "0.08710", TO_FACTOR: "0" }]);
  expect(fromBapiret2(output.RETURN)).toMatchObject([{ type: "W", number: "016", text: "Old & <stale>" }]);
});

test("the client reads the soap package's faults, and its empty reply", async () => {
  const details = { a: { "ZXXX_GTS_SPL_UPD_JOBS.Exception": { Name: "NO_JOB" } }, b: {} };
  const call = await calling("ZXXX_GTS_SPL_UPD_JOBS", ({ IV_EVENT }) => {
    if (!details[IV_EVENT]) return {};
    throw { Fault: { faultcode: "soap:Server", faultstring: "Broken", detail: details[IV_EVENT], statusCode: 500 } };
  });
  await expect(call({ IV_EVENT: "a" })).rejects.toMatchObject({ name: "AbapException", key: "NO_JOB" });
  await expect(call({ IV_EVENT: "b" })).rejects.toMatchObject({ name: "SystemFailure", message: "Broken" });
  expect(await call({ IV_EVENT: "c" })).toEqual({});
});

test("the soap package calls the server", async () => {
  const call = await called("BAPI_USER_LOCK", ({ USERNAME }) => {
    if (USERNAME === "NOBODY") throw new AbapException("NOT_FOUND");
    return { RETURN: [{ TYPE: "S", NUMBER: 245, MESSAGE: `${USERNAME} is locked`, ROW: 3 }] };
  });
  expect(await call({ USERNAME: "JÖRG", RETURN: {} })).toMatchObject({
    RETURN: { item: [{ TYPE: "S", NUMBER: "245", MESSAGE: "JÖRG is locked", ROW: 3 }] },
  });
  const faultOf = async (USERNAME) => (await failureOf(call({ USERNAME }))).root.Envelope.Body.Fault;
  expect((await faultOf("NOBODY")).detail["BAPI_USER_LOCK.Exception"]).toEqual({ Name: "NOT_FOUND" });
  expect((await faultOf("THIRTEEN_LONG")).faultstring).toContain("the field holds 12");
});

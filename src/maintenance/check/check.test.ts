import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { generate } from "selfsigned";
import { expect, onTestFinished, test } from "vitest";
import { sapPmInterfaces } from "../../../test/support/sap-pm.ts";
import { standInSap } from "../../../test/support/stand-in.ts";
import { YamlFile } from "../../base/yaml-file.ts";
import { interfacesSchema } from "../../hub/config/source-schema.ts";
import { checkDestination } from "./destination.ts";

async function check(interfaces, variables, name = "sap") {
  const source = new YamlFile("interfaces.yaml", interfaces).read(interfacesSchema);
  const findings = [];
  for await (const finding of checkDestination(name, source, { directory: ".", code: {}, variables }))
    findings.push(finding);
  return findings;
}

const faults = (findings) =>
  findings.filter(({ result }) => result !== "ok").map(({ step, text, fix }) => `${step}: ${text} Fix: ${fix}`);

async function listening(server, scheme = "http") {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `${scheme}://127.0.0.1:${server.address().port}`;
}

const BAPI = sapPmInterfaces({ route: "bapi", polls: false });
const ODATA = sapPmInterfaces();

test("tests what the chosen route uses, and posts nothing", async () => {
  const sap = await standInSap();
  const steps = async (interfaces) =>
    (await check(interfaces, sap.variables)).map(({ step, result }) => `${result} ${step}`);
  expect(await steps(ODATA)).toEqual(["ok HTTP port", "ok HTTP logon", ...Array(7).fill("ok OData service")]);
  expect(await steps(BAPI)).toEqual(["ok RFC port", "ok RFC logon", ...Array(4).fill("ok RFC function")]);
  const others = `${BAPI.slice(0, BAPI.indexOf("interfaces:\n"))}interfaces:
  others: { destination: sap, steps: [{ rfc: { function: STFC_CONNECTION, via: soap } }, { idoc: { via: soap } }] }`;
  expect(await steps(others)).toEqual(["ok HTTP port", "ok HTTP logon", "ok IDoc service", "ok SOAP-RFC function"]);
  expect(sap.system.documents).toEqual([]);
});

test.each([
  ["a password", ODATA, { SAP_PASSWORD: "wrong-secret" }, /^HTTP logon: .*401.* Fix: .*SU01/],
  ["a client", ODATA, { SAP_CLIENT: "200" }, /^HTTP logon: .* Fix: .*"client"/],
  ["a variable", ODATA, { SAP_USER: "" }, /^HTTP settings: The environment variable SAP_USER is not set/],
  ["an address", ODATA, { SAP_URL: "" }, /^HTTP settings: .*http:\/\//],
  [
    "a service",
    ODATA.replace("sap/API_EQUIPMENT", "sap/API_EQUIP"),
    {},
    /^OData service: .*404.* Fix: .*MAINT_SERVICE/,
  ],
  [
    "a property",
    ODATA.replace("MsmtRdngByUser", "MsmtRdngByUsr"),
    {},
    /^OData service: .*Did you mean "MsmtRdngByUser"/,
  ],
  ["an RFC password", BAPI, { SAP_PASSWORD: "wrong-secret" }, /^RFC logon: .*password is incorrect.* Fix: .*SU01/],
  ["an RFC host", BAPI, { SAP_HOST: "" }, /^RFC settings: .*"ashost" is missing/],
  ["a function", BAPI.replace("NOTIF_SAVE", "NOTIF_SAFE"), {}, /^RFC function: BAPI_ALM_NOTIF_SAFE.* Fix: .*SE37/],
])("explains %s that is wrong, once", async (_, interfaces, variables, explanation) => {
  const found = faults(await check(interfaces, { ...(await standInSap()).variables, ...variables }));
  expect(found).toEqual([expect.stringMatching(explanation)]);
  expect(found[0]).not.toContain("wrong-secret");
});

test("tells a system that is down from one that is gone", async () => {
  const sap = await standInSap();
  const both = async () => [...faults(await check(ODATA, sap.variables)), ...faults(await check(BAPI, sap.variables))];
  await sap.switch("down");
  expect(await both()).toEqual([
    expect.stringMatching(/503.*down or overloaded/),
    expect.stringMatching(/^RFC logon: .*may be down/),
  ]);
  await sap.close();
  expect(await both()).toEqual([
    expect.stringMatching(/Nothing listens.*SMICM/),
    expect.stringMatching(/Nothing listens.*3300 plus/),
  ]);
});

test("explains certificates, and a port of the other kind", async () => {
  const altNames = [{ type: 7, ip: "127.0.0.1" }];
  const pem = await generate([{ name: "commonName", value: "sap" }], {
    keyType: "ec",
    algorithm: "sha256",
    extensions: [{ name: "subjectAltName", altNames }],
  });
  const secure = await listening(
    createSecureServer({ key: pem.private, cert: pem.cert }, (_, reply) => reply.end()),
    "https",
  );
  const at = async (url, tls) =>
    faults(await check(JSON.stringify({ destinations: { sap: { url, tls } } }), {})).join();
  expect(await at(secure)).toMatch(/SELF_SIGNED.*"tls.ca"/);
  expect(await at(secure, { ca: pem.cert })).toBe("");
  expect(await at(secure.replace("https", "http"))).toContain("may want https://");
  expect(await at((await standInSap()).url.replace("http", "https"))).toContain("does not speak TLS");
});

test("does not take a portal's logon page for SAP", async () => {
  const url = await listening(createServer((_, reply) => reply.end('<form><input type="password"></form>')));
  expect(faults(await check(`destinations: { sap: { url: "${url}" } }`, {}))).toEqual([
    expect.stringContaining("technical user"),
  ]);
});

test("stops at the first refused logon, even where the ping proves none", async () => {
  let refusals = 0;
  const url = await listening(
    createServer(({ url: path }, reply) => reply.writeHead(path.includes("ping") ? 404 : ++refusals && 401).end()),
  );
  const found = await check(ODATA, { SAP_URL: url, SAP_USER: "A", SAP_PASSWORD: "B", SAP_CLIENT: "100" });
  expect([found.map(({ result }) => result), refusals]).toEqual([["ok", "warning", "failed"], 1]);
});

test("names the destinations that there are", async () => {
  await expect(check(ODATA, {}, "sab")).rejects.toThrow('Did you mean "sap"');
});

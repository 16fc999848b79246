import { expect, test } from "vitest";
import { httpTarget } from "../../../test/support/http.ts";
import { testHub } from "../../../test/support/hub.ts";
import { ANY_VALUE, requireConfiguredHost } from "./configured-host.ts";

function check(address, value, { outboundHosts, url = "https://ERP.example/api" } = {}) {
  const source = { destinations: { erp: { url } }, steps: [{ http: { url: address }, body: "https://other.example" }] };
  const compilation = { source, surroundings: { code: { outboundHosts }, variables: { ERP: "http://[::1]:8000" } } };
  return () =>
    requireConfiguredHost(address.replaceAll("{}", ANY_VALUE), new URL(address.replaceAll("{}", value)), compilation);
}

test.each([
  ["http://sap/{}", "a"],
  ["https://sap.example:8443?id={}", "a"],
  ["https://{}.sap.example/{}", "a"],
  ["https://s-{}.sap.example:8443", "a"],
  ["http://sap.example:{}/", "8000"],
  ["http://{}/a", "erp.example"],
  ["http://[::{}]/a", "1", { url: `\${ERP}/api` }],
  ["http://{}/a", "sap-2", { outboundHosts: ["sap-*"] }],
  ["http://192.0.2.{}", "7", { outboundHosts: ["192.0.2.7"] }],
  ["http://{}/a", "other.example", { outboundHosts: ["*"] }],
])("%s may call %s", (address, value, project) => expect(check(address, value, project)).not.toThrow());

test.each([
  ["http://{}/a", "other.example"],
  ["http://{}/a", "erp.example.other.example"],
  ["http://{}/a", "sap.example.other.example", { outboundHosts: ["*.sap.example", "sap.example"] }],
  ["http://{}/a", "user", { url: "http://user:secret@erp.example" }],
  ["http://erp.example{}", ".other.example"],
  ["http://{}.example", "other"],
  ["http://192.0.{}.1", "2"],
  ["http://{}.0.2.1", "192"],
  ["http:///{}", "other.example"],
  ["http:{}/a.b.c", "other.example"],
])("%s must not call %s", (address, value, project) =>
  expect(check(address, value, project)).toThrow("which the project does not name"),
);

test("a message reaches the host that it chooses only if the project lists it", async () => {
  const target = await httpTarget();
  const interfaces = `interfaces: { chosen: { steps: [{ http: { url: "http://{payload.host}:${new URL(target.url).port}" } }] } }`;
  const payload = { host: "127.0.0.1" };
  const strict = await testHub("sqlite", interfaces);
  expect((await strict.reaches(await strict.send("chosen", payload), "ERROR")).error).toContain('"outboundHosts"');
  expect(target.requests).toEqual([]);

  const listing = await testHub("sqlite", interfaces, { config: { outboundHosts: ["127.0.0.1"] } });
  await listing.reaches(await listing.send("chosen", payload), "SUCC");
  expect(target.requests).toHaveLength(1);
});

test("a redirect is not followed", async () => {
  const elsewhere = await httpTarget();
  const target = await httpTarget(() => ({ status: 307, headers: { location: elsewhere.url } }));
  const hub = await testHub("sqlite", `interfaces: { redirected: { steps: [{ http: { url: "${target.url}" } }] } }`);
  expect((await hub.reaches(await hub.send("redirected", {}), "ERROR")).error).toContain("307");
  expect(elsewhere.requests).toEqual([]);
});

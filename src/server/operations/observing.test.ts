import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { apiClient, httpTarget } from "../../../test/support/http.ts";
import { testHub } from "../../../test/support/hub.ts";
import { idocReceiver } from "../../../test/support/idocs.ts";
import { pumpService, SERVICE } from "../../../test/support/odata.ts";
import { capturedLog, scrape } from "../../../test/support/operations.ts";
import { DIALECTS } from "../../../test/support/places.ts";
import { readState } from "../../repository/state.ts";
import { openLog, quietly } from "./log.ts";

const TRACE_ID = "4b".repeat(16);
const traceparent = `00-${TRACE_ID}-${"7e".repeat(8)}-00`;

async function forwardingHub(answer) {
  const erp = await httpTarget(answer);
  const interfaces = `
interfaces:
  in: { steps: [{ handler: forward }] }
  finished: { trigger: { class: Package, on: finished }, steps: [{ handler: forward }] }
  erp: { steps: [{ http: { url: "${erp.url}" } }] }`;
  const handlers = { forward: ({ send }) => send("erp", {}) };
  return { erp, ...(await testHub("sqlite", interfaces, { handlers, env: { LOG_LEVEL: "info" } })) };
}

test("a caller's trace reaches the log, the message, the one that follows it and the target", async () => {
  const log = capturedLog();
  const { erp, api, reaches } = await forwardingHub(() => ({ status: 400, body: "Jo Bloggs is unknown" }));
  const { body, headers } = await api.call("POST", "/api/hub/interfaces/in/messages?x=private", {}, { traceparent });
  expect(headers.get("trace-id")).toBe(TRACE_ID);
  await reaches(body.id, { status: "SUCC", traceId: TRACE_ID });
  await reaches(body.id + 1, { status: "ERROR", traceId: TRACE_ID });
  expect(erp.requests.map((request) => request.headers.traceparent)).toEqual([traceparent]);
  expect(log.filter(({ traceId }) => traceId === TRACE_ID)).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ level: "info", status: 200, req: expect.objectContaining({ method: "POST" }) }),
      expect.objectContaining({ status: "ERROR", messageId: body.id + 1, interface: "erp", cause: "HTTP/400" }),
    ]),
  );
  for (const hidden of ["private", "Bloggs", api.token]) expect(JSON.stringify(log)).not.toContain(hidden);
});

test("a trace that comes in with an IDoc goes out with an IDoc and with an OData write", async () => {
  const [sap, service] = [await idocReceiver(), await pumpService(2, () => ({ status: 201, body: { d: {} } }))];
  const interfaces = `
destinations: { idocs: { url: "${sap.url}" }, odata: { url: "${service.url}" } }
interfaces:
  in: { idoc: { messageType: ZIN }, steps: [{ handler: forward }] }
  idoc: { destination: idocs, steps: [{ idoc: { messageType: ZOUT, basicType: ZOUT01, sender: A, receiver: B } }] }
  odata: { destination: odata, steps: [{ odata: { service: ${SERVICE}, create: Pumps, input: { Id: "1" } } }] }`;
  const forward = ({ send }) => Promise.all(["idoc", "odata"].map((name) => send(name, { Z1HEAD: { ROUND: "7" } })));
  const { api } = await testHub("sqlite", interfaces, { handlers: { forward } });
  const control = "<EDI_DC40><DOCNUM>1</DOCNUM><IDOCTYP>ZIN01</IDOCTYP><MESTYP>ZIN</MESTYP></EDI_DC40>";
  await api.post("/sap/bc/idoc_xml", `<ZIN01><IDOC BEGIN="1">${control}</IDOC></ZIN01>`, { traceparent });
  const sent = () => [...sap.requests, ...service.calls].map(({ headers }) => headers.traceparent);
  await expect.poll(sent).toEqual([traceparent, traceparent]);
});

test("a push without a valid trace begins one, which its result takes to the ERP", async () => {
  capturedLog();
  const { erp, api, database } = await forwardingHub();
  const mutation = { name: "finishPackage", object: "order" };
  const entry = { id: "m", number: 1, mutation, at: "", seen: 99, epoch: (await readState(database)).epoch };
  const push = { device: "phone", mutations: [entry] };
  const { body, headers } = await api.call("POST", "/api/sync/push", push, { traceparent: "nonsense" });
  expect(body.results).toEqual([{ id: "m" }]);
  await expect.poll(() => erp.requests[0]?.headers.traceparent).toMatch(`00-${headers.get("trace-id")}-`);
});

test("a defect's answer names the trace under which the log has its cause", async () => {
  const log = capturedLog();
  const { api, sql } = await testHub("sqlite", "");
  await sql("drop table conflicts");
  const { body } = await api.call("GET", "/api/conflicts");
  expect(body).toMatchObject({ code: "internal", detail: expect.stringContaining(body.traceId) });
  expect(log).toMatchObject([{ level: "error", traceId: body.traceId, err: { message: "no such table: conflicts" } }]);
});

test("the log has no secret of the environment and no driver's detail, and a lasting fault once", () => {
  const lines = capturedLog();
  const log = openLog({ DATABASE_URL: "postgres://plant:hunter22@db/plant", SAP_PASSWORD: "open sesame" });
  const cause = Object.assign(new Error("postgres://plant:hunter22@db/plant"), { code: "23505", detail: "a row" });
  const tell = quietly(log, "error", "It failed.");
  for (const place of ["a", "a", "b"]) tell(new Error("Logon with open sesame", { cause }), { place });
  expect(lines).toMatchObject([{ place: "a", err: { cause: { code: "23505" } } }, { place: "b" }]);
  expect(JSON.stringify(lines)).not.toMatch(/hunter22|sesame|a row/);
  expect(() => openLog({ LOG_LEVEL: "warning" })).toThrow(/LOG_LEVEL.*Choose from/);
});

describe.each(DIALECTS)("on %s", (dialect) => {
  test("metrics tell of requests, sync, devices, failures and backlog", async () => {
    capturedLog();
    const plant = await testHub(dialect, "interfaces: { job: { queue: { key: Q }, steps: [{ handler: note }] } }");
    const device = await plant.connect({ name: "ann", groups: ["technicians"] });
    await device.setValue("pump", "NOTE", "leaks");
    await device.sync();
    plant.failing.add("first");
    await plant.reaches(await plant.send("job", { name: "first" }), "ERROR");
    const [, gone] = [await plant.send("job", { name: "behind" }), await plant.send("job", { name: "gone" })];
    await plant.sql(`update hub_messages set created_at = created_at - 600000`);
    await plant.sql(`update hub_messages set interface = 'old', due_at = ${Date.now() - 300_000} where id = ${gone}`);

    await expect.poll(() => scrape(plant.api)).toMatchObject({ walkdown_devices_active: 1 });
    const samples = await scrape(plant.api);
    expect(samples).toMatchObject({
      'walkdown_http_requests_total{method="POST",route="/api/hub/interfaces/:name/messages",status="200"}': 3,
      'walkdown_http_request_duration_seconds_count{method="POST",route="/api/sync/push"}': 1,
      'walkdown_sync_mutations_total{outcome="applied"}': 1,
      walkdown_sync_objects_total: 7,
      walkdown_sync_full_downloads_total: 1,
      'walkdown_hub_runs_total{interface="job",status="ERROR"}': 1,
      'walkdown_hub_runs_total{interface="job",status="SUCC"}': 0,
      'walkdown_hub_messages{interface="job",status="ERROR"}': 1,
      'walkdown_hub_messages{interface="job",status="QUEUE"}': 1,
      'walkdown_hub_backlog_age_seconds{interface="job"}': 0,
      walkdown_devices: 1,
      walkdown_conflicts_open: 0,
    });
    expect(samples['walkdown_hub_blocked_age_seconds{interface="job"}']).toBeGreaterThanOrEqual(600);
    expect(samples['walkdown_hub_backlog_age_seconds{interface="(undeclared)"}']).toBeGreaterThanOrEqual(300);
    expect('walkdown_database_connections{state="waiting"}' in samples).toBe(dialect === "postgres");
  });
});

test("no caller can add a label, and a token for metrics opens nothing else", async () => {
  const { url, as } = await testHub("sqlite", "");
  const prometheus = await as({ name: "prometheus", admin: true, scopes: ["metrics"] });
  for (const path of ["/chosen", "/api/objects/chosen", "/api/chosen/%zz"]) await apiClient(url).call("GET", path);
  expect(await prometheus.get("/metrics")).not.toContain("chosen");
  expect((await prometheus.call("GET", "/api/users")).status).toBe(403);
});

test("the alerts and the manual name only metrics that exist, and the manual names all", async () => {
  const { api } = await testHub("postgres", "");
  const namesIn = (text) => new Set(text.match(/(?<![\w-])walkdown_\w+/g).map((name) => name.replace(/_bucket$/, "")));
  const exposed = namesIn((await api.get("/metrics")).match(/^# TYPE .*/gm).join());
  expect([...exposed]).toEqual(expect.arrayContaining([...namesIn(readFileSync("deploy/alerts.yaml", "utf8"))]));
  expect(namesIn(readFileSync("docs/operations.md", "utf8"))).toEqual(exposed);
});

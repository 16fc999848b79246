import { expect, test } from "vitest";
import { browserDevice, DESKTOP, inspectBoth, see, signIn } from "./support/browser.ts";
import { commandLine } from "./support/cli.ts";
import { pumpService, refusal, SERVICE } from "./support/odata.ts";
import { folderWith } from "./support/places.ts";

function projectWith(url, definition) {
  const interfaces = `
destinations: { sap: { url: "${url}" } }
interfaces:
  pumps: { destination: sap, ${definition} }`;
  return commandLine(folderWith({ "interfaces.yaml": interfaces, "walkdown.config.ts": "export default {};" }));
}

test("an operator sees why a poll fails, and has it run again", async () => {
  let reply = refusal(403, "IS/007", "No right to read pumps");
  const { url } = await pumpService(4, () => reply);
  const walkdown = projectWith(url, `poll: { service: ${SERVICE}, set: Pumps, changed: Changed }`);
  const server = await walkdown.serve();
  await expect.poll(server.errors).toContain("A poll has failed");
  expect(await walkdown.ok("hub", "polls")).toMatch(/pumps +never +No right to read pumps/);
  const page = await browserDevice(DESKTOP).open(`${server.url}/cockpit`);
  await signIn(page, "admin", server.passwords.admin);
  await see(page, "No right to read pumps");
  await inspectBoth(page, "failing-poll");

  reply = { body: { value: [{ Id: "1", Changed: "2020-01-01T00:00:00Z" }] } };
  await walkdown.ok("hub", "poll", "pumps");
  await expect
    .poll(async () => JSON.parse(await walkdown.ok("hub", "polls", "--json")).items)
    .toMatchObject([{ watermark: { Changed: "2020-01-01T00:00:00.000Z" }, error: null }]);
  expect(await walkdown.run("hub", "poll", "pump")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('"pumps"?'),
  });
});

test("a server that is killed during a write repeats it under the same id, and has it posted once", async () => {
  const documents = new Map();
  const { url, calls } = await pumpService(2, async ({ headers: { requestid } }, number) => {
    const headers = { repeatabilityresult: "accepted" };
    if (number === 1) return refusal(400, "IS/001", "Pump 7 is locked", headers);
    if (!documents.has(requestid)) documents.set(requestid, String(4711 + documents.size));
    if (number === 2) await server.stop("SIGKILL");
    return { status: 201, headers, body: { d: { Id: documents.get(requestid) } } };
  });
  const walkdown = projectWith(url, `steps: [{ odata: { service: ${SERVICE}, create: Pumps, repeatable: true } }]`);
  const server = await walkdown.serve();
  const api = await walkdown.adminApi(server.url);
  const { id } = await api.post("/api/hub/interfaces/pumps/messages", {});
  const message = () => api.get(`/api/hub/messages/${id}`);
  await expect.poll(message).toMatchObject({ cause: "IS/001" });
  await api.post(`/api/hub/messages/${id}/restart`, {});
  await server.exited;

  await walkdown.serve({ port: new URL(server.url).port });
  await expect.poll(message, { timeout: 30_000 }).toMatchObject({ status: "SUCC", reference: "4711" });
  expect([documents.size, calls.length]).toEqual([1, 3]);
});

test("a server that is killed between two pages of a poll skips and repeats no entity", async () => {
  const pumps = ["1", "2", "3", "4", "5"].map((Id) => ({ Id, Changed: `2020-01-0${Id}T00:00:00Z` }));
  const { url } = await pumpService(4, async ({ query }, number) => {
    if (number === 3) await (await started).stop("SIGKILL");
    const from = Date.parse(/ ge (\S+)/.exec(query.$filter)?.[1]) || 0;
    const rows = query.$orderby.endsWith("desc") ? pumps.toReversed() : pumps;
    const changed = rows.filter(({ Changed }) => Date.parse(Changed) >= from);
    return { body: { value: changed.slice(query.$skip).slice(0, query.$top) } };
  });
  const poll = `{ service: ${SERVICE}, set: Pumps, changed: Changed, pageSize: 3 }`;
  const walkdown = projectWith(url, `poll: ${poll}, index: { pump: Id }`);
  const started = walkdown.serve();
  await (await started).exited;
  // This spares the wait for the dead server's lease.
  await walkdown.ok("hub", "poll", "pumps");

  const api = await walkdown.adminApi((await walkdown.serve()).url);
  await expect.poll(async () => (await api.get("/api/hub/overview")).interfaces[0].poll.succeededAt).not.toBeNull();
  const { items } = await api.get("/api/hub/messages");
  expect(items.map(({ fields }) => fields.pump).sort()).toEqual(["1", "2", "3", "4", "5"]);
});

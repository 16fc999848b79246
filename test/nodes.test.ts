import { randomBytes } from "node:crypto";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { FILE_PART_BYTES } from "../src/api/field.ts";
import { openDevice } from "../src/device/index.ts";
import { connectDatabase } from "../src/store/database.ts";
import { applyMigrations, MIGRATION_LOCK, SCHEMA_VERSION } from "../src/store/migrate.ts";
import { commandLine } from "./support/cli.ts";
import { apiClient, httpTarget } from "./support/http.ts";
import { scrape } from "./support/operations.ts";
import { environmentFor, folderWith } from "./support/places.ts";
import { gate } from "./support/plant.ts";
import { roundRobin } from "./support/round-robin.ts";

const NODES = ["a", "b", "c"];
const PATIENT = { timeout: 120_000, interval: 200 };
const PHOTO = randomBytes(4 * FILE_PART_BYTES + 1);

const MODEL = `
classes:
  Tag:
    children: [Photo]
    properties:
      CODE: { type: string }
      NAME: { type: string }
  Photo: { classifications: [document], properties: { CODE: { type: string } } }
`;

const CONFIG = `export default {
  handlers: { note: ({ content, payload }) => content.create("Tag", { CODE: payload.name }) },
};`;

const interfacesFor = (erp) => `
interfaces:
  wide: { steps: [{ http: { url: "${erp}/wide", headers: { x-node: "\${NODE}" } } }] }
  ordered:
    index: { order: order, position: position }
    queue: { key: "ORDER_{order}", sequence: position }
    steps: [{ http: { url: "${erp}/ordered" } }]
  later: { steps: [{ handler: note }] }
  ticks: { schedule: { cron: "* * * * *" } }
  files: { watch: { folder: "\${INBOX}", settle: 0s }, steps: [{ handler: note }] }`;

const range = (length) => Array.from({ length }, (_, n) => n);

async function connectTo({ DATABASE_URL }) {
  const client = new pg.Client(DATABASE_URL);
  await client.connect();
  onTestFinished(() => client.end());
  return async (text) => (await client.query(text)).rows;
}

/** Each in a project folder of its own. All have found the schema outdated before any may migrate it. */
async function startTogether(files, environment) {
  const sql = await connectTo(environment);
  await sql(`select pg_advisory_lock(${MIGRATION_LOCK})`);
  const starting = Promise.all(NODES.map((NODE) => commandLine(folderWith(files), { ...environment, NODE }).serve()));
  const waiting = `select pid from pg_locks join pg_database on oid = database
    where datname = current_database() and locktype = 'advisory' and not granted`;
  await Promise.race([starting, expect.poll(() => sql(waiting), PATIENT).toHaveLength(NODES.length)]);
  await sql(`select pg_advisory_unlock(${MIGRATION_LOCK})`);
  return { sql, servers: await starting };
}

async function sharesSessions({ proxy, servers }) {
  const firstUsers = servers.flatMap(({ passwords }) => Object.entries(passwords));
  expect(firstUsers, "one server creates the first user").toHaveLength(1);
  const [[name, password]] = firstUsers;
  const { headers } = await apiClient(proxy.url).call("POST", "/api/session", { name, password });
  const browser = apiClient(proxy.url, undefined, { cookie: headers.get("set-cookie").split(";")[0] });
  async function askEach() {
    const answers = await Promise.all(NODES.map(() => browser.call("GET", "/api/session")));
    expect(new Set(answers.map((answer) => answer.headers.get("served-by"))).size).toBe(NODES.length);
    return answers.map(({ status }) => status);
  }
  expect(await askEach()).toEqual([200, 200, 200]);
  await browser.call("DELETE", "/api/session");
  expect(await askEach()).toEqual([401, 401, 401]);
}

async function sharesSyncFilesAndReleases({ api, walkdown, folder }) {
  const [ann, bob] = [await openDevice({ ...api, pageSize: 4 }), await openDevice({ ...api, pageSize: 4 })];
  await ann.sync();
  const tags = await Promise.all(range(20).map((n) => ann.createObject("Tag", { CODE: `tag ${n}` })));
  const photo = await ann.addDocument(tags[0], { name: "leak.jpg", bytes: PHOTO });
  for (const device of [ann, bob]) await device.sync();
  expect(tags.map(bob.object, bob)).toEqual(tags.map(ann.object, ann));
  expect(PHOTO.equals(await bob.files.read(photo, "FILE"))).toBe(true);

  writeFileSync(join(folder, "model.yaml"), MODEL.replace("NAME:", "NOTE: { type: string }\n      NAME:"));
  await walkdown.ok("model", "release");
  await bob.sync();
  for (const tag of tags.slice(0, 6)) {
    await bob.setValue(tag, "NOTE", "new property");
    await bob.update();
    await bob.sync();
  }
  await ann.sync();
  expect([ann.value(tags[5], "NOTE"), bob.refused()]).toEqual(["new property", []]);
  return ann;
}

async function sharesPushes({ api, servers }, device) {
  const heard = NODES.map(() => "");
  for (const [index, { url }] of servers.entries()) {
    const { body } = await fetch(`${url}/api/sync/events`, { headers: api.headers });
    const write = (text) => {
      heard[index] += text;
    };
    body
      .pipeThrough(new TextDecoderStream())
      .pipeTo(new WritableStream({ write }))
      .catch(() => {});
  }
  await api.post("/api/pushes", { kind: "content", message: "Look again" });
  await expect.poll(() => heard.map((text) => text.includes("data: push")), PATIENT).toEqual([true, true, true]);
  expect(await device.takePushes()).toMatchObject([{ push: { message: "Look again" } }]);
  expect(await device.takePushes()).toEqual([]);
}

async function sharesQueues({ api, erp, sql }) {
  const send = (name, payload, headers) => api.post(`/api/hub/interfaces/${name}/messages`, payload, headers);
  const received = (path) => [
    ...new Map(erp.requests.filter(({ url }) => url === path).map((r) => [r.key, r])).values(),
  ];
  // More than two servers may have under way, so the third must take some.
  const busy = gate();
  erp.answer = () => busy.opened.then(() => 200);
  await Promise.all(range(40).map((n) => send("wide", { n })));
  await expect.poll(() => new Set(erp.requests.map(({ headers }) => headers["x-node"])).size, PATIENT).toBe(3);
  busy.open();

  for (const position of [5, 3, 1, 4, 2]) {
    const sendTo = (order) => send("ordered", { order, position }, { "idempotency-key": `${order} ${position}` });
    const receipts = await Promise.all([..."xxxyyy"].map(sendTo));
    expect(new Set(receipts.map(({ id }) => id)).size, "a repeat at another server is dropped").toBe(2);
  }
  const open = "select id from hub_messages where interface in ('wide', 'ordered') and status <> 'SUCC'";
  await expect.poll(() => sql(open), PATIENT).toEqual([]);
  expect(received("/wide")).toHaveLength(40);
  for (const order of "xy")
    expect(received("/ordered").flatMap(({ body }) => (body.order === order ? body.position : []))).toEqual([
      1, 2, 3, 4, 5,
    ]);
}

async function firesEachOnce({ api, inbox, sql }) {
  const startAt = new Date(Date.now() + 2000).toISOString();
  const [timers, files] = [range(6).map((n) => `timer ${n}`), range(12).map((n) => `${n}.csv`)];
  for (const name of timers) await api.post(`/api/hub/interfaces/later/messages?startAt=${startAt}`, { name });
  for (const name of files) writeFileSync(join(inbox, name), name);
  await expect.poll(() => readdirSync(join(inbox, "done")), PATIENT).toHaveLength(files.length);
  const open = "select id from hub_messages where interface in ('later', 'files') and status <> 'SUCC'";
  await expect.poll(() => sql(open), PATIENT).toEqual([]);

  const noted = (await api.get("/api/objects?class=Tag&limit=5000")).items.map(({ values }) => values.CODE);
  expect(noted.filter((code) => /^timer|csv$/.test(code)).sort()).toEqual([...timers, ...files].sort());
  // Each server made up for the latest minute when it started.
  const ticks = (
    await sql("select payload from hub_payloads join hub_messages on id = message_id where interface = 'ticks'")
  ).map(({ payload }) => payload);
  expect(ticks.length).toBeGreaterThan(0);
  expect(ticks).toEqual([...new Set(ticks)]);
}

async function carriesOnWithoutOne({ api, proxy, servers: [leaving, ...others] }, device) {
  await expect.poll(() => scrape(api), PATIENT).toMatchObject({ walkdown_servers: 3, walkdown_devices_connected: 1 });
  const direct = apiClient(leaving.url, api.token);
  expect((await direct.call("GET", "/readyz")).status).toBe(200);
  process.kill(leaving.pid, "SIGTERM");
  await expect.poll(async () => (await direct.call("GET", "/readyz")).body.detail).toBe("The server is stopping.");
  expect((await direct.call("GET", "/api/objects")).status, "it serves while it drains").toBe(200);

  proxy.targets = others.map(({ url }) => url);
  expect(await leaving.stop("SIGINT"), "a second signal ends it at once").toBe(null);
  const tag = await device.createObject("Tag", { CODE: "afterwards" });
  await device.sync();
  expect((await api.get(`/api/objects/${tag}`)).values.CODE).toBe("afterwards");
}

test("three servers that start at once on an empty PostgreSQL are one plant, whichever gets a request", async () => {
  const [erp, inbox] = [await httpTarget(), folderWith()];
  const environment = { ...(await environmentFor("postgres")), INBOX: inbox, DRAIN_SECONDS: "600" };
  const files = { "model.yaml": MODEL, "interfaces.yaml": interfacesFor(erp.url), "walkdown.config.ts": CONFIG };
  const { sql, servers } = await startTogether(files, environment);
  const proxy = await roundRobin(servers.map(({ url }) => url));
  const folder = folderWith(files);
  const walkdown = commandLine(folder, environment);
  await walkdown.ok("model", "release");
  const plant = { api: await walkdown.adminApi(proxy.url), erp, folder, inbox, proxy, servers, sql, walkdown };

  await sharesSessions(plant);
  const device = await sharesSyncFilesAndReleases(plant);
  await sharesPushes(plant, device);
  await sharesQueues(plant);
  await firesEachOnce(plant);
  expect(servers.flatMap(({ errors }) => errors().match(/.*"level":"error".*/g) ?? [])).toEqual([]);
  await carriesOnWithoutOne(plant, device);
});

test("three servers migrate an older schema once, and stop when a newer version has migrated it", async () => {
  const environment = await environmentFor("postgres");
  const older = await connectDatabase({ url: environment.DATABASE_URL });
  await older.write(async (tx) => {
    await tx.connection.execute("create table schema_versions (version integer primary key)");
    await applyMigrations(tx, 0, 4);
    await tx.connection.execute("insert into users values ('1', 'ann', null, 1, '[]', 1)");
  });
  await older.close();

  const files = { "model.yaml": MODEL };
  const { sql, servers } = await startTogether(files, environment);
  expect(await sql("select * from schema_versions")).toHaveLength(SCHEMA_VERSION);
  expect(await sql("select name, revoked_at from users")).toEqual([{ name: "ann", revoked_at: null }]);
  for (const { url } of servers) expect(await apiClient(url).get("/readyz")).toEqual({ status: "ready" });

  await sql(`insert into schema_versions values (${SCHEMA_VERSION + 1})`);
  const reason = `A newer Walkdown has used this database (schema ${SCHEMA_VERSION + 1}, this one knows ${SCHEMA_VERSION})`;
  for (const { exited, errors } of servers) {
    expect((await exited)[0]).toBe(1);
    await expect.poll(errors).toContain(reason);
  }
  await expect(commandLine(folderWith(files), environment).serve()).rejects.toThrow(reason);
});

test("backup and restore move a plant from SQLite to PostgreSQL, and a device with unsent work carries on", async () => {
  const erp = await httpTarget(() => 400);
  const interfaces = `interfaces: { out: { steps: [{ http: { url: "${erp.url}" } }] } }`;
  const folder = folderWith({ "model.yaml": MODEL, "interfaces.yaml": interfaces });
  const [before, after] = [commandLine(folder), commandLine(folder, await environmentFor("postgres"))];
  await before.ok("model", "release");
  const first = await before.serve();
  const proxy = await roundRobin([first.url]);
  const api = await before.adminApi(proxy.url);
  const device = await openDevice(api);
  await device.sync();
  const tag = await device.createObject("Tag", { CODE: "pump" });
  const photo = await device.addDocument(tag, { name: "leak.jpg", bytes: PHOTO });
  await device.sync();
  const { id } = await api.post("/api/hub/interfaces/out/messages", {});
  await expect.poll(() => api.get(`/api/hub/messages/${id}`)).toMatchObject({ status: "ERROR" });

  expect(await first.stop()).toBe(0);
  await device.setValue(tag, "NAME", "Entered during the move");
  await before.ok("backup", "plant.backup");
  await after.ok("restore", "plant.backup");
  proxy.targets = [(await after.serve()).url];

  await device.sync();
  expect([device.unsent(), device.refused(), (await api.get("/api/conflicts")).items]).toEqual([[], [], []]);
  expect((await api.get(`/api/objects/${tag}/history`)).items).toHaveLength(2);
  const other = await openDevice(api);
  await other.sync();
  expect(other.value(tag, "NAME")).toBe("Entered during the move");
  expect(PHOTO.equals(await other.files.read(photo, "FILE"))).toBe(true);

  erp.answer = () => 200;
  await api.post(`/api/hub/messages/${id}/restart`);
  await expect.poll(() => api.get(`/api/hub/messages/${id}`)).toMatchObject({ status: "SUCC" });
  expect(erp.requests[1].key).toBe(erp.requests[0].key);
  await api.post("/api/session", { name: "admin", password: first.passwords.admin });
});

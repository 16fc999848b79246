import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { atReplyTo, commitAfter, Line } from "../../test/support/line.ts";
import { environmentFor } from "../../test/support/places.ts";
import { gate } from "../../test/support/plant.ts";
import { openDatabase } from "./database.ts";

const TIMEOUT_SECONDS = 3;

/** Two processes on one database. `near` reaches it over a line that can fail. */
async function twoNodes({ near: nearSeconds = TIMEOUT_SECONDS, far: farSeconds = TIMEOUT_SECONDS } = {}) {
  const { DATABASE_URL: url } = await environmentFor("postgres");
  const line = await Line.to(url);
  const far = await openDatabase({ url, timeoutSeconds: farSeconds });
  const near = await openDatabase({ url: line.url, timeoutSeconds: nearSeconds });
  onTestFinished(async () => {
    line.close();
    await Promise.all([near.close(), far.close()]);
  });
  return { url, line, near, far };
}

const bump = (tx) => tx.connection.execute("update server_state set change = change + 1");
const bumps = async ({ db }) => (await db.selectFrom("server_state").select("change").executeTakeFirst()).change;
const failureOf = (promise) => promise.then(() => undefined).catch(({ code, message }) => `${code}: ${message}`);

/** Takes the content lock, and holds it until `release` opens. */
async function holdLock(database) {
  const [holding, release] = [gate(), gate()];
  const ended = database.write(async (tx) => {
    await bump(tx);
    holding.open();
    await release.opened;
  });
  await holding.opened;
  return { release: release.open, failure: failureOf(ended) };
}

test("half-open connections fail together, their lock is freed, and the pool works again", async () => {
  const { line, near, far } = await twoNodes();
  const held = await holdLock(near);
  const waiting = Array.from({ length: 5 }, () => failureOf(near.write(bump)));
  const waiters = "select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";
  await expect.poll(async () => (await far.connection.execute(waiters)).rows).toHaveLength(5);
  line.freeze();
  held.release();

  expect(await held.failure).toMatch(/^unavailable: .*no answer for 3 s/);
  const stillWaiting = await Promise.all(waiting.map((failure) => Promise.race([failure, sleep(200, "waits")])));
  expect(stillWaiting).toEqual(Array(5).fill(expect.stringMatching(/^unavailable/)));
  await near.write(bump);
  expect(await bumps(near)).toBe(1);
});

test("the lock of a process that has vanished is freed by another", async () => {
  const { line, near, far } = await twoNodes();
  const held = await holdLock(near);
  line.freeze();
  line.port = undefined;
  await far.write(bump);
  expect(await bumps(far)).toBe(1);
  held.release();
});

test("a long statement, a long pause in a transaction and a long wait for its lock are no faults", async () => {
  const { near, far } = await twoNodes();
  const held = await holdLock(near);
  const waiting = far.write(bump);
  await far.connection.execute(`select pg_sleep(${2 * TIMEOUT_SECONDS})`);
  held.release();
  await waiting;
  expect([await held.failure, await bumps(far)]).toEqual([undefined, 2]);
});

test("a process is judged by its own timeout", async () => {
  const { near, far } = await twoNodes({ near: 600, far: 1 });
  far.onSignal("news", () => {});
  const held = await holdLock(near);
  await sleep(2500);
  held.release();
  expect(await held.failure).toBeUndefined();
});

test.each(["cut", "freeze"])("signals are heard again after a %s", async (fault) => {
  const { line, near, far } = await twoNodes();
  async function hears(name) {
    let isHeard = false;
    near.onSignal(name, () => (isHeard = true));
    await expect.poll(() => far.write(async (tx) => tx.signal(name)).then(() => isHeard)).toBe(true);
  }
  await hears("before");
  line[fault]();
  await hears("after");
});

test("a commit whose answer is lost says so, and is not made again", async () => {
  const { line, near, far } = await twoNodes();
  void atReplyTo([line], commitAfter(/update server_state/), (wire) => wire.cut());
  expect(await failureOf(near.write(bump))).toMatch(/^unavailable: .* may or may not have been stored/);
  expect(await bumps(far)).toBe(1);
});

test("a session that the database ends is an outage, and its connection is not lent again", async () => {
  const { near } = await twoNodes();
  const ended = near.connection.execute("select pg_terminate_backend(pg_backend_pid())");
  expect(await failureOf(ended)).toMatch(/^unavailable: The connection to PostgreSQL was lost/);
  expect(await bumps(near)).toBe(0);
});

test("commits wait for the disk whatever options the address has", async () => {
  const { DATABASE_URL: url } = await environmentFor("postgres");
  const database = await openDatabase({ url: `${url}?options=${encodeURIComponent("-c synchronous_commit=off")}` });
  onTestFinished(() => database.close());
  expect((await database.connection.execute("show synchronous_commit")).rows).toEqual([{ synchronous_commit: "on" }]);
});

test("a pool that is all in use says so", async () => {
  const { far } = await twoNodes();
  const release = gate();
  const busy = Array.from({ length: 10 }, () => far.read(() => release.opened));
  expect(await failureOf(bumps(far))).toBe("unavailable: Every connection to PostgreSQL has been busy for 3 s.");
  release.open();
  await Promise.all(busy);
});

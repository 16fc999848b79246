import { expect, onTestFinished, test, vi } from "vitest";
import { gate } from "../../../../test/support/plant.ts";
import { cutAfter, testSystem } from "../../../../test/support/rfc-client.ts";
import { failureOf } from "../../../../test/support/sap-http.ts";
import { classicDriver } from "../classic/index.ts";
import { RfcGroup } from "./group.ts";

/** The classic driver, with its connections in view. */
function watchedDriver(change = (connection) => connection) {
  const connections = [];
  const open = async (...args) => {
    connections.push(change(await classicDriver.open(...args)));
    return connections.at(-1);
  };
  return { driver: { open }, connections, open: () => connections.filter(({ isOpen }) => isOpen).length };
}

/** Takes a connection until `release`. */
async function occupy(destination) {
  const [taken, free] = [gate(), gate()];
  const ended = destination.session(() => {
    taken.open();
    return free.opened;
  });
  await taken.opened;
  return () => {
    free.open();
    return ended;
  };
}

test("calls share at most `pool_size` connections, and wait in the order in which they came", async () => {
  const system = await testSystem();
  const destination = system.destination({ pool_size: 1 });
  const texts = ["a", "b", "c", "d"];
  const calls = texts.map((TEXT) => destination.call("Z_POST", { TEXT }));
  expect(destination.load).toEqual({ limit: 1, busy: 1, idle: 0, waiting: 3 });
  await Promise.all(calls);
  expect([system.stored, system.logons]).toEqual([texts, ["ANN"]]);
  expect(destination.load).toMatchObject({ busy: 0, idle: 1, waiting: 0 });
});

test("a wait is reported, and ends by its limit, by its signal, or by a larger pool", async () => {
  const system = await testSystem();
  const destination = system.destination({ dest: "PRD", pool_size: 1, pool_wait: 0.02 });
  const release = await occupy(destination);
  await expect(destination.call("Z_COUNT")).rejects.toMatchObject({
    name: "ResourceFailure",
    wasSent: false,
    message: expect.stringContaining("PRD has 1 connection"),
  });

  destination.configure({ pool_wait: 60 });
  const controller = new AbortController();
  const impatient = destination.call("Z_COUNT", {}, { signal: controller.signal, onWait: () => controller.abort() });
  await expect(impatient).rejects.toMatchObject({ name: "CancelledError", wasSent: false });

  const patient = destination.call("Z_COUNT");
  destination.configure({ pool_size: 2 });
  expect([await patient, system.calls]).toEqual([{ COUNT: 1 }, ["Z_COUNT"]]);
  destination.configure({ pool_size: 1 });
  await release();
  expect(destination.load).toEqual({ limit: 1, busy: 0, idle: 1, waiting: 0 });
});

test("an idle connection is closed after its time", async () => {
  const { driver, open } = watchedDriver();
  const destination = (await testSystem()).destination({}, { driver });
  await destination.ping();
  expect(open()).toBe(1);
  destination.configure({ idle_timeout: 0.02 });
  await expect.poll(open).toBe(0);
  expect(destination.load.idle).toBe(0);
});

test("a connection that died in silence is found out before a call depends on it", async () => {
  const system = await testSystem();
  const destination = system.destination();
  await destination.describe("Z_POST");
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 60_000 });
  onTestFinished(() => vi.useRealTimers());
  // Within one turn of the event loop, so that the client cannot have heard of it.
  system.peer.cutConnections();
  await destination.call("Z_POST", { TEXT: "once" });
  expect([system.stored, system.logons.length]).toEqual([["once"], 2]);
});

test("a wrong password is tried once for all who call at the same time", async () => {
  const system = await testSystem();
  const destination = system.destination({ passwd: "wrong" });
  const failures = await Promise.all([1, 2, 3, 4, 5].map(() => failureOf(destination.ping())));
  expect([new Set(failures.map(({ name }) => name)), system.logons]).toEqual([new Set(["LogonError"]), ["ANN"]]);
  expect(destination.load.busy).toBe(0);
});

test("a logon has a time limit, and one that succeeds too late is closed", async () => {
  const late = gate();
  const watched = watchedDriver();
  const driver = { open: (parameters) => late.opened.then(() => watched.driver.open(parameters)) };
  const destination = (await testSystem()).destination({ logon_timeout: 0.02 }, { driver });
  await expect(destination.call("Z_COUNT")).rejects.toMatchObject({ name: "TimeoutError", wasSent: false });
  late.open();
  await expect.poll(() => [watched.connections.length, watched.open()]).toEqual([1, 0]);
});

test("a connection whose context cannot be dropped is not used again", async () => {
  const { driver } = watchedDriver((connection) =>
    Object.assign(connection, { reset: () => Promise.reject(new Error()) }),
  );
  const destination = (await testSystem()).destination({}, { driver });
  expect([await destination.call("Z_COUNT"), await destination.call("Z_COUNT")]).toEqual([{ COUNT: 1 }, { COUNT: 1 }]);
});

test("an orderly shutdown finishes what it has taken, and a forced one aborts it", async () => {
  const system = await testSystem();
  const { driver, open } = watchedDriver();
  for (const force of [false, true]) {
    const destination = system.destination({ pool_size: 1 }, { driver });
    const held = system.hold("Z_COUNT");
    const calls = Promise.allSettled([destination.call("Z_COUNT"), destination.call("Z_COUNT")]);
    await held.reached;
    const ended = destination.shutdown({ force });
    await expect(destination.ping()).rejects.toThrow("is shut down");
    if (!force) held.release();
    await ended;
    expect(open()).toBe(0);
    const aborted = [true, false].map((wasSent) => ({ reason: { name: "CancelledError", wasSent } }));
    expect(await calls).toMatchObject(force ? aborted : [{ value: { COUNT: 1 } }, { value: { COUNT: 1 } }]);
  }
});

test("a forced shutdown does not wait for a session that is busy with something else", async () => {
  const { driver, open } = watchedDriver();
  const destination = (await testSystem()).destination({}, { driver });
  await occupy(destination);
  await destination.shutdown({ force: true });
  expect(open()).toBe(0);
});

test("a group spreads calls, passes over a member that is down, and reports each result", async () => {
  const systems = [await testSystem(), await testSystem(), await testSystem()];
  systems[0].isDown = true;
  const group = new RfcGroup(systems.map((system) => system.destination({ pool_size: 2 })));
  const texts = ["locked", ...Array.from({ length: 20 }, (_, index) => `text ${index}`)];
  const reported = [];
  const results = await group.callAll(
    "Z_POST",
    texts.map((TEXT) => ({ TEXT })),
    { onResult: (_, index) => reported.push(index) },
  );

  expect(results.map(({ reason, value }) => reason?.key ?? value.DOCUMENT)).toEqual([
    "LOCKED",
    ...Array(20).fill("0000004711"),
  ]);
  expect(reported.toSorted((a, b) => a - b)).toEqual([...texts.keys()]);
  expect(systems.map(({ stored }) => stored.length > 0)).toEqual([false, true, true]);
  expect(systems.flatMap(({ stored }) => stored).sort()).toEqual(texts.slice(1).sort());
});

test("a group never repeats a call that may have arrived, and says when all its members are busy", async () => {
  const system = await testSystem();
  const members = ["A", "B"].map((dest) => system.destination({ dest, pool_size: 1, pool_wait: 0 }));
  const group = new RfcGroup(members);
  system.after.Z_POST = cutAfter;
  await expect(group.call("Z_POST", { TEXT: "once" })).rejects.toMatchObject({ wasSent: true });
  expect(system.stored).toEqual(["once"]);
  await Promise.all(members.map(occupy));
  await expect(group.call("Z_COUNT")).rejects.toMatchObject({ name: "ResourceFailure" });
});

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { closedAfterTest, ECHO, LOGON, POST, startSystem } from "../../../../test/support/rfc-wire.ts";
import { AbapException, SystemFailure } from "../../errors.ts";
import { INT4, PING, signature } from "../classic/signatures.ts";
import { DestinationManager } from "../client/manager.ts";
import { createUnitId } from "../unit-id.ts";
import { ServerManager, startGatewayPeer } from "./index.ts";

const ID = "WALKDOWN_PLANT_NORTH";
const COUNT = signature("Z_COUNT", { export: { N: INT4 } });
const echo = { Z_ECHO: { description: ECHO, handler: ({ NOTE }) => ({ NOTE: `${NOTE}!` }) } };
const at = ({ port }) => ({ gwhost: "127.0.0.1", gwserv: port, program_id: ID, max_reconnect_delay: 0.02 });

function newManager(options?) {
  const manager = new ServerManager(options);
  onTestFinished(() => manager.shutdown({ force: true }));
  return manager;
}

async function running(options, parameters = {}) {
  const gateway = await closedAfterTest(startGatewayPeer());
  const errors = [];
  const manager = newManager();
  const server = manager.server({ ...at(gateway), ...parameters }, { onError: (e) => errors.push(e), ...options });
  await server.start();
  await gateway.registered(ID);
  return { gateway, manager, server, errors };
}

/** A handler that waits until it is let go. */
function slow() {
  const gate = {};
  gate.entered = new Promise((entered) => {
    const handler = (_, context) => new Promise((release) => entered({ release, context }));
    gate.handlers = { Z_COUNT: { description: COUNT, handler } };
  });
  return gate;
}

describe("handlers", () => {
  test("answer by name, small and large, and an unknown function is a SYSTEM_FAILURE", async () => {
    const { gateway } = await running({ handlers: echo });
    await gateway.call(ID, PING);
    const reply = await gateway.call(ID, ECHO, { NOTE: "hi", ROWS: Array(5000).fill({ TEXT: "row" }) });
    expect([reply.NOTE, reply.ROWS.length]).toEqual(["hi!", 5000]);
    await expect(gateway.call(ID, COUNT)).rejects.toMatchObject({
      key: "SYSTEM_FAILURE",
      message: "No server function for function module 'Z_COUNT'",
    });
    expect(await gateway.call(ID, ECHO)).toMatchObject({ NOTE: "!" });
  });

  test("the fallback gets descriptions from the repository's destination", async () => {
    const system = await startSystem();
    const destinations = new DestinationManager();
    onTestFinished(() => destinations.shutdown());
    destinations.destination({ ...LOGON, gwserv: system.port, dest: "ERP" });
    const gateway = await closedAfterTest(startGatewayPeer());
    const options = { handlers: { "*": (_, { name }) => ({ NOTE: name }) }, onError() {} };
    const manager = newManager({ destinations });
    expect(() => manager.server(at(gateway), options)).toThrow("needs a description");
    await manager.server({ ...at(gateway), repository_destination: "ERP" }, options).start();
    await gateway.registered(ID);
    expect(await gateway.call(ID, ECHO)).toMatchObject({ NOTE: "Z_ECHO" });
    await expect(gateway.call(ID, COUNT)).rejects.toThrow("cannot describe Z_COUNT");
  });

  test("an exception reaches the caller, and other errors the operator too", async () => {
    const handler = ({ TEXT }) => {
      throw TEXT ? new AbapException("LOCKED") : new Error("Disk full");
    };
    const { gateway, errors } = await running({ handlers: { z_post: { description: POST, handler } } });
    await expect(gateway.call(ID, POST, { TEXT: "x" })).rejects.toEqual(new AbapException("LOCKED"));
    await expect(gateway.call(ID, POST)).rejects.toEqual(new SystemFailure("Disk full"));
    expect(errors).toEqual([new Error("Disk full")]);
  });

  test.each([
    [true, [1, 2, 1]],
    [false, [1, 1, 1]],
  ])("state lasts as long as the connection (stateful: %s)", async (stateful, counts) => {
    const handlers = { Z_COUNT: { description: COUNT, handler: (_, { state }) => ({ N: ++state.calls }) } };
    const { gateway } = await running({ handlers, createState: () => ({ calls: 0 }) }, { stateful });
    const together = await gateway.converse(ID, async (call) => [await call(COUNT), await call(COUNT)]);
    expect([...together, await gateway.call(ID, COUNT)].map(({ N }) => N)).toEqual(counts);
  });

  test("the logon check comes before any handler", async () => {
    const { gateway } = await running({ handlers: echo, checkLogon: ({ systemId }) => systemId === "PRD" });
    await expect(gateway.call(ID, ECHO)).rejects.toThrow("BATCH of WLK 100 may not call this server.");
  });
});

describe("units", () => {
  const unitOf = (protocol, queues, ...texts) => {
    const calls = texts.map((TEXT) => ({ description: POST, input: { TEXT } }));
    return { protocol, id: createUnitId(protocol), queues, calls };
  };
  const handler = ({ TEXT }, { state }) => {
    if (TEXT === "fail") throw new AbapException("REFUSED");
    state.push(TEXT);
  };
  const handlers = { Z_POST: { description: POST, handler } };

  test.each(["trfc", "bgrfc"])("%s is checked, run, committed or rolled back, and confirmed", async (protocol) => {
    const events = [];
    const done = new Set();
    const units = {
      check: ({ id }) => (done.has(id) ? "committed" : "not_found"),
      commit: ({ id, queues }, { state }) => done.add(id) && events.push(`commit ${state} in ${queues}`),
      rollback: (_, { state }) => events.push(`rollback ${state}`),
      confirm: ({ id }) => done.delete(id) && events.push("confirm"),
    };
    const { gateway } = await running({ handlers, units, createState: () => [] });
    const unit = unitOf(protocol, ["Q1"], "a", "b");
    await gateway.submit(ID, unit);
    await gateway.confirm(ID, unit, { failed: true });
    await gateway.submit(ID, unit);
    await gateway.confirm(ID, unit);
    await expect(gateway.submit(ID, unitOf(protocol, [], "c", "fail", "d"))).rejects.toBeInstanceOf(SystemFailure);
    expect(events).toEqual(["commit a,b in Q1", "confirm", "rollback c"]);
  });

  test("a server that cannot remember them refuses them", async () => {
    const { gateway } = await running({ handlers, createState: () => [] });
    await expect(gateway.submit(ID, unitOf("trfc", [], "a"))).rejects.toThrow("nowhere to remember");
  });
});

describe("life cycle", () => {
  test("registers when the gateway comes, and again after it was away", async () => {
    const { gateway, server, errors } = await running({ handlers: echo }, { reg_count: 2 });
    await gateway.close();
    await expect.poll(() => server.status).toBe("broken");
    await expect.poll(() => errors.at(-1)?.message).toContain(`${ID} is not registered at 127.0.0.1:${gateway.port}`);
    const again = await closedAfterTest(startGatewayPeer({ port: gateway.port }));
    await expect.poll(() => again.programs()).toEqual([ID, ID]);
    expect(await again.call(ID, ECHO)).toMatchObject({ NOTE: "!" });
  });

  test("an orderly stop lets a call answer, and the server can start again", async () => {
    const { entered, handlers } = slow();
    const { gateway, manager, server } = await running({ handlers: { ...handlers, ...echo } });
    const call = gateway.call(ID, COUNT);
    const { release } = await entered;
    const stopped = manager.stopAll();
    expect(server.status).toBe("stopping");
    release({ N: 7 });
    expect(await call).toEqual({ N: 7 });
    await stopped;
    await expect.poll(() => gateway.programs()).toEqual([]);
    await manager.startAll();
    await gateway.registered(ID);
    await gateway.call(ID, ECHO);
  });

  test("a forced shutdown aborts the call, and is final", async () => {
    const { entered, handlers } = slow();
    const { gateway, manager, server } = await running({ handlers });
    const call = gateway.call(ID, COUNT).catch((error) => error);
    const { context } = await entered;
    await manager.shutdown({ force: true });
    expect([context.signal.aborted, (await call).wasSent, server.status]).toEqual([true, true, "shut_down"]);
    await expect(server.start()).rejects.toThrow("is shut down");
  });
});

describe("configuration", () => {
  test("a provider's changes take effect, and rule out the other ways", async () => {
    const gateway = await closedAfterTest(startGatewayPeer());
    const manager = newManager();
    let notify;
    manager.useProvider({
      parametersFor: () => at(gateway),
      subscribe(listener) {
        notify = listener;
      },
    });
    await (await manager.create("north", { handlers: echo })).start();
    await expect(manager.create("north", { handlers: {} })).rejects.toThrow("exists already");
    expect(() => manager.server(at(gateway), { handlers: echo })).toThrow("already configured by a provider");
    await notify({ type: "changed", name: "north", parameters: { program_id: "SOUTH", reg_count: 2 } });
    await expect.poll(() => gateway.programs()).toEqual(["SOUTH", "SOUTH"]);
    await notify({ type: "deleted", name: "north" });
    await expect.poll(() => gateway.programs()).toEqual([]);
  });

  test("a file names servers", async () => {
    const folder = mkdtempSync(join(tmpdir(), "walkdown-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, "sapnwrfc.ini"), "DEST=north\nGWHOST=127.0.0.1\nGWSERV=sapgw00\nPROGRAM_ID=NORTH\n");
    const manager = newManager();
    manager.useFile(join(folder, "sapnwrfc.ini"));
    expect((await manager.create("north", { handlers: echo })).parameters.program_id).toBe("NORTH");
  });

  test.each([
    [{ snc_mode: 1 }, '"snc_mode" is not supported'],
    [{ program_id: "A*" }, '"program_id" must be'],
    [
      { gwhost: "/H/router/W/secret/H/sap1" },
      /^The option "gwhost" must be a host's name or address. A route goes into "saprouter".$/,
    ],
    [{ gwhost: undefined }, '"gwhost" is missing'],
  ])("%j is refused", (wrong, message) => {
    expect(() => newManager().server({ ...at({ port: 1 }), ...wrong }, { handlers: {} })).toThrow(message);
  });

  test("a route's password is not among the parameters", () => {
    const server = newManager().server({ ...at({ port: 1 }), saprouter: "/H/router/W/secret" }, { handlers: {} });
    expect(server.parameters.saprouter).toBe("/H/router/W/***");
  });

  test("a function has one handler", () => {
    const handlers = { ...echo, z_echo: echo.Z_ECHO };
    expect(() => newManager().server(at({ port: 1 }), { handlers })).toThrow("Z_ECHO has two handlers");
  });
});

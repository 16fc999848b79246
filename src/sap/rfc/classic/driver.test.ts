import { once } from "node:events";
import { connect, createServer } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { gate } from "../../../../test/support/plant.ts";
import {
  closedAfterTest,
  connectTo,
  ECHO,
  LOGON,
  POST,
  startRelay,
  startSystem,
} from "../../../../test/support/rfc-wire.ts";
import { AbapException, CommunicationError, LogonError, SystemFailure } from "../../errors.ts";
import { createUnitId } from "../unit-id.ts";
import { classicDriver } from "./driver.ts";
import { field, joinFields, TAG, uint32 } from "./fields.ts";
import { HEADER, patched, STEP } from "./frames.ts";
import { Line, listen, PONG } from "./line.ts";
import { char, INT4, signature, structure } from "./signatures.ts";

const failureOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );
const serving = (description, handler) => ({ functions: [{ description, handler }] });

describe("logon", () => {
  test("gives the system the credentials, and learns its attributes", async () => {
    const logons = [];
    const system = await startSystem({ systemId: "PM1", checkLogon: (logon) => logons.push(logon) > 0 });
    const { attributes } = await connectTo(system, { lang: "ES" });
    expect(logons).toMatchObject([{ user: "WALKDOWN", client: "100", password: LOGON.passwd, language: "S" }]);
    expect(attributes).toMatchObject({ systemId: "PM1", user: "WALKDOWN", client: "100", release: "758" });
    expect(attributes).toMatchObject({ isoLanguage: "ES", conversationId: expect.stringMatching(/^\d{8}$/) });
  });

  test("tells a refusal from a system that is down", async () => {
    const refused = await failureOf(connectTo(await startSystem({ checkLogon: () => false })));
    expect(refused).toBeInstanceOf(LogonError);
    expect(refused.message).toBe("Name or password is incorrect (repeat logon)");
    const down = await failureOf(connectTo(await startSystem({ isDown: () => true })));
    expect(down).toMatchObject({ name: "CommunicationError", wasSent: false });
  });

  test("heeds the logon's own status, with or without that of its call", async () => {
    const system = await startSystem();
    const logOn = async (...fields) => {
      const welcome = (frame) => Buffer.concat([frame.subarray(0, HEADER), joinFields(fields)]);
      const isWelcome = (frame, isOutward) => !isOutward && frame[1] === STEP.sendAndReceive;
      return connectTo(await startRelay(system.port, (frame, way) => (isWelcome(frame, way) ? welcome(frame) : frame)));
    };
    const status = (code) => field(TAG.logonStatus, Buffer.of(code));
    expect((await logOn(status(0))).isOpen).toBe(true);
    await expect(logOn(status(1), field(TAG.returnCode, uint32(0)))).rejects.toEqual(
      new LogonError("SAP refuses the logon with status 1."),
    );
    await expect(logOn(status(0), field(TAG.returnCode, uint32(1)))).rejects.toBeInstanceOf(LogonError);
    await expect(logOn(field(TAG.reply))).rejects.toBeInstanceOf(LogonError);
  });

  test("refuses a password that would arrive changed, and a system without Unicode", async () => {
    const system = await startSystem();
    await expect(connectTo(system, { passwd: "пароль" })).rejects.toThrow("only Latin-1");
    const old = await startRelay(system.port, (frame) => (frame[0] === 2 ? patched(frame, { 20: "1100" }) : frame));
    await expect(connectTo(old)).rejects.toThrow("code page 1100");
  });

  test("can be aborted while the gateway is silent", async () => {
    const abort = new AbortController();
    const silent = await closedAfterTest(
      listen({}, async (line) => {
        await line.receive();
        abort.abort(new Error("Time is up."));
        await line.receive();
      }),
    );
    await expect(classicDriver.open({ ...LOGON, gwserv: `${silent.port}` }, abort.signal)).rejects.toThrow(
      "Time is up",
    );
  });
});

describe("calls", () => {
  test("a description comes back as the system has it, gaps included", async () => {
    const gapped = signature("Z_GAP", { import: { S: structure("ZGAP", { A: [char(1), 0], B: [char(1), 4] }) } });
    const functions = [ECHO, { ...gapped, exceptions: ["OOPS"] }].map((description) => ({ description, handler() {} }));
    const connection = await connectTo(await startSystem({ functions }));
    expect((await connection.describe("Z_ECHO")).parameters.slice(0, 4)).toEqual(ECHO.parameters.slice(0, 4));
    expect(await connection.describe("Z_GAP")).toEqual(functions[1].description);
    await expect(connection.describe("Z_NONE")).rejects.toMatchObject({ key: "FU_NOT_FOUND" });
  });

  test.each([true, false])("a megabyte of rows travels both ways (compressed: %s)", async (compress) => {
    const connection = await connectTo(await startSystem({ compress }));
    const ROWS = Array.from({ length: 7000 }, (_, COUNT) => ({ COUNT, TEXT: `Zeile ${COUNT}` }));
    const reply = await connection.call(ECHO, { ROWS, NOTE: "ä".repeat(70_000) });
    expect(reply.ROWS.map(({ COUNT, TEXT }) => ({ COUNT, TEXT }))).toEqual(ROWS);
    expect(reply.NOTE).toHaveLength(70_000);
  });

  test("frames may arrive a byte at a time, between pings", async () => {
    const system = await startSystem();
    const dripping = createServer((near) => {
      const far = connect(system.port, "127.0.0.1");
      near.setNoDelay().on("error", () => {});
      near.pipe(far).on("error", () => {});
      void (async () => {
        for await (const packet of far)
          for (const byte of packet) await new Promise((sent) => near.write(Buffer.of(byte), () => setImmediate(sent)));
      })().catch(() => {});
    });
    onTestFinished(() => void dripping.close());
    await once(dripping.listen(0, "127.0.0.1"), "listening");
    expect(await (await connectTo(dripping.address())).call(ECHO, { NOTE: "drop" })).toMatchObject({ NOTE: "drop" });

    const line = await Line.open("127.0.0.1", system.port);
    line.send(Buffer.from("NI_PING\0"));
    expect(await line.receive()).toEqual(PONG);
    line.cut();
  });

  test("a connection has its own context until it is reset", async () => {
    const count = signature("Z_COUNT", { export: { N: INT4 } });
    const system = await startSystem({
      ...serving(count, (_, { state }) => ({ N: ++state.calls })),
      createState: () => ({ calls: 0 }),
    });
    const [one, other] = [await connectTo(system), await connectTo(system)];
    await one.call(count, {});
    expect([await one.call(count, {}), await other.call(count, {})]).toEqual([{ N: 2 }, { N: 1 }]);
    await one.reset();
    expect(await one.call(count, {})).toEqual({ N: 1 });
  });

  test("an exception and a wrong value leave the connection open, and a dump ends it", async () => {
    const message = { type: "E", class: "IW", number: "001", variables: ["4711", "", "", ""], text: "Gesperrt 锁" };
    const connection = await connectTo(
      await startSystem(
        serving(POST, ({ TEXT }) => {
          throw TEXT ? new AbapException("LOCKED", message) : new Error("Division by zero");
        }),
      ),
    );
    expect(await failureOf(connection.call(POST, { TEXT: "x" }))).toMatchObject({
      key: "LOCKED",
      abapMessage: message,
    });
    await expect(connection.call(POST, { ROWS: [{}, { DAY: "2026-02-30" }] })).rejects.toThrow("ROWS[2]-DAY: ");
    await expect(connection.call(POST, { TXET: "" })).rejects.toThrow('"TXET"');
    await connection.ping();
    expect(await failureOf(connection.call(POST, {}))).toEqual(new SystemFailure("Division by zero"));
    expect(connection.isOpen).toBe(false);
    expect(await failureOf(connection.ping())).toMatchObject({ wasSent: false });
  });

  test.each([
    ["a damaged field", (frame) => patched(frame, { 84: [0x77] }), "is not closed"],
    ["a cut message", (frame) => frame.subarray(0, 100), "ends before its last field"],
    ["a gateway's fault", (frame) => patched(frame, { 32: uint32(17, 728) }), "CPI-C code 17, 728"],
    ["an oversized frame", () => Buffer.alloc(2 ** 20 + 1), "claims 1048577 bytes"],
  ])("%s ends the connection", async (_, damage, reason) => {
    let isArmed = false;
    const { port } = await startSystem();
    const connection = await connectTo(
      await startRelay(port, (frame, isOutward) => (isArmed && !isOutward ? damage(frame) : frame)),
    );
    isArmed = true;
    expect(await failureOf(connection.ping())).toMatchObject({
      wasSent: true,
      message: expect.stringContaining(reason),
    });
    expect(connection.isOpen).toBe(false);
  });

  test("a lost reply and an aborted call both say that the request was sent", async () => {
    const abort = new AbortController();
    const system = await startSystem(
      serving(POST, ({ TEXT }, { hangUp }) => (TEXT ? hangUp() : new Promise(() => abort.abort()))),
    );
    for (const TEXT of ["lose", ""]) {
      const connection = await connectTo(system);
      const failure = await failureOf(connection.call(POST, { TEXT }, abort.signal));
      expect(failure).toBeInstanceOf(CommunicationError);
      expect([failure.wasSent, connection.isOpen]).toEqual([true, false]);
    }
  });
});

describe("units", () => {
  async function withUnits() {
    const ran = [];
    const system = await startSystem(
      serving(POST, ({ TEXT, ROWS }, { unit }) => {
        if (TEXT === "fail") throw new AbapException("REFUSED");
        ran.push({ TEXT, rows: ROWS.length, queues: unit.queues });
      }),
    );
    return { ran, system, units: (await connectTo(system)).units };
  }
  const unitOf = (protocol, queues, ...inputs) => {
    const calls = inputs.map((input) => ({ description: POST, input }));
    return { protocol, id: createUnitId(protocol), queues, calls };
  };

  test.each([
    ["trfc", []],
    ["trfc", ["ORDER_1"]],
    ["bgrfc", []],
    ["bgrfc", ["A", "B"]],
  ])("%s with the queues %j runs its calls in order, once", async (protocol, queues) => {
    const { ran, system, units } = await withUnits();
    const unit = unitOf(protocol, queues, { TEXT: "one", ROWS: Array(300).fill({ TEXT: "row" }) }, { TEXT: "two" });
    await Promise.all([units.submit(unit), (await connectTo(system)).units.submit(unit)]);
    await units.confirm(unit);
    expect(ran).toEqual([
      { TEXT: "one", rows: 300, queues },
      { TEXT: "two", rows: 0, queues },
    ]);
  });

  test("a repeat waits for the run that is under way", async () => {
    const [entered, released] = [gate(), gate()];
    let runs = 0;
    const system = await startSystem(
      serving(POST, async () => {
        runs++;
        entered.open();
        await released.opened;
      }),
    );
    const [first, second, third] = [await connectTo(system), await connectTo(system), await connectTo(system)];
    const unit = unitOf("trfc", [], {});
    const submits = [first.units.submit(unit), entered.opened.then(() => second.units.submit(unit))];
    await entered.opened;
    // Sent after the repeat, so that has arrived once these are answered.
    await third.ping().then(() => third.ping());
    released.open();
    await Promise.all(submits);
    expect(runs).toBe(1);
  });

  test("a bgRFC unit has a state", async () => {
    const { system, units } = await withUnits();
    const [good, bad] = [unitOf("bgrfc", [], { TEXT: "x" }), unitOf("bgrfc", [], { TEXT: "fail" })];
    expect(await units.state(good)).toBe("not_found");
    await units.submit(good);
    expect(await units.state(good)).toBe("committed");
    await units.confirm(good);
    expect(await units.state(good)).toBe("confirmed");
    await expect(units.submit(bad)).rejects.toBeInstanceOf(SystemFailure);
    expect(await (await connectTo(system)).units.state(bad)).toBe("rolled_back");
  });

  test("a queue's name is not cut", async () => {
    const { units } = await withUnits();
    await expect(units.submit(unitOf("trfc", ["Q".repeat(25)], {}))).rejects.toThrow("1 to 24 characters");
  });
});

describe("routes", () => {
  test("a SAProuter gets the route, and may refuse it", async () => {
    const system = await startSystem();
    const routes = [];
    const router = await closedAfterTest(
      listen({}, async (near) => {
        const route = (await near.receive()).toString("latin1");
        routes.push(route);
        if (!route.includes("\0open\0")) return near.send(Buffer.from("NI_RTERR\0*ERR*\x001\0permission denied\0"));
        const far = await Line.open("127.0.0.1", system.port);
        near.send(PONG);
        const pump = async (from, to) => {
          for (;;) to.send(await from.receive());
        };
        await Promise.race([pump(near, far), pump(far, near)]).finally(() => far.cut());
      }),
    );
    const through = (rest) =>
      connectTo({}, { ashost: "sap1", gwserv: "sapgw07", saprouter: `/H/127.0.0.1/S/${router.port}${rest}` });
    await (await through("/W/open/H/inner/H/")).ping();
    const first = `127.0.0.1\0${router.port}\0open\0`;
    const hops = `${first}inner\x003299\0\0sap1\x003307\0\0`;
    expect(routes).toEqual([`NI_ROUTE\0\x02(\x03\0\0\0\x02${uint32(hops.length, first.length)}${hops}`]);
    await expect(through("/W/wrong")).rejects.toThrow("refuses the route: permission denied");
  });

  test("a message server names the application server", async () => {
    const system = await startSystem();
    const messageServer = await closedAfterTest(
      listen({}, async (line) => {
        line.send(await line.receive());
        const question = Buffer.from(await line.receive());
        if (!question.includes("PLANT\0")) return line.send(patched(question, { 111: [5] }));
        line.send(patched(question, { 202: uint32((system.port - 100) * 65_536 + 9) }), Buffer.from("127.0.0.1 "));
      }),
    );
    const { ashost: mshost, ...logon } = LOGON;
    const open = (group) => classicDriver.open({ ...logon, mshost, msserv: `${messageServer.port}`, group });
    expect((await closedAfterTest(open("PLANT"))).attributes.systemId).toBe("WLK");
    await expect(open("NIGHT")).rejects.toThrow('no server in the logon group "NIGHT"');
  });
});

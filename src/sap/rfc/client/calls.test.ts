import { hostname } from "node:os";
import { describe, expect, test } from "vitest";
import { cutAfter, cutBefore, ECHO, testManager, testSystem } from "../../../../test/support/rfc-client.ts";
import { failureOf, serving } from "../../../../test/support/sap-http.ts";
import { SoapRfcServer, soapRfcDriver } from "../../soap/index.ts";
import { classicDriver } from "../classic/index.ts";

async function connected(options) {
  const system = await testSystem();
  return { system, destination: system.destination({ pool_size: 1, ...options }) };
}

describe("a call", () => {
  test("carries import, export, changing and table parameters, and deep structures", async () => {
    const { destination } = await connected({ dest: "PRD" });
    expect(destination.attributes).toBeUndefined();
    const item = { POS: "0010", QUANTITY: "1.500", DUE: "2026-02-28", AT: "23:59:01" };
    const DEEP = { NOTE: "Größe ✓", DATA: new Uint8Array([0, 255]), ITEMS: [item] };
    const output = await destination.call("z_echo", {
      TEXT: "Hello",
      DEEP,
      COUNTER: 41,
      ITEMS: [{ ...item, POS: 10 }],
    });
    expect({ ...output, DEEP_ECHO: { ...output.DEEP_ECHO, DATA: new Uint8Array(output.DEEP_ECHO.DATA) } }).toEqual({
      ECHO: "Hello",
      USER: "ANN",
      DEEP_ECHO: DEEP,
      COUNTER: 42,
      ITEMS: [item, { POS: "0099", QUANTITY: "0.000", DUE: null, AT: "00:00:00" }],
    });
    expect(destination.attributes).toMatchObject({
      destination: "PRD",
      host: hostname(),
      systemId: "WLK",
      client: "100",
    });
  });

  test("fails with an error of its kind, and the next one works", async () => {
    const { system, destination } = await connected();
    const post = (TEXT) => failureOf(destination.call("Z_POST", { TEXT }));
    expect(await post("locked")).toMatchObject({
      name: "AbapException",
      key: "LOCKED",
      abapMessage: { class: "IM", number: "416" },
    });
    expect(await post("dump")).toMatchObject({ name: "SystemFailure", message: "Division by zero" });
    expect(await post("x".repeat(21))).toMatchObject({ name: "ValueError", path: "TEXT" });
    system.after.Z_POST = cutAfter;
    expect(await post("lost")).toMatchObject({ name: "CommunicationError", wasSent: true });
    await expect(destination.call("Z_NONE")).rejects.toThrow("FU_NOT_FOUND");
    await expect(destination.call("Z NONE")).rejects.toThrow("is no function's name");
    expect(await destination.call("Z_COUNT")).toEqual({ COUNT: 1 });
  });

  test("whose look-up got no answer has not been sent", async () => {
    const { system, destination } = await connected();
    await destination.ping();
    system.isDown = true;
    await expect(destination.call("Z_POST")).rejects.toMatchObject({ name: "CommunicationError", wasSent: false });
  });

  test("that runs out of time or is cancelled gives its connection up, so its late answer reaches nobody", async () => {
    const { system, destination } = await connected();
    await destination.describe("Z_ECHO");
    const slow = system.hold("Z_ECHO");
    destination.configure({ call_timeout: 0.05 });
    await expect(destination.call("Z_ECHO", { TEXT: "slow" })).rejects.toMatchObject({
      name: "TimeoutError",
      wasSent: true,
    });
    await slow.reached;
    slow.release();

    const [held, controller] = [system.hold("Z_ECHO"), new AbortController()];
    const options = { signal: controller.signal, timeout: 0 };
    const cancelled = failureOf(destination.call("Z_ECHO", { TEXT: "cancelled" }, options));
    await held.reached;
    controller.abort();
    expect(await cancelled).toMatchObject({ name: "CancelledError", wasSent: true });
    held.release();
    await expect(destination.call("Z_ECHO", {}, options)).rejects.toMatchObject({
      name: "CancelledError",
      wasSent: false,
    });
    expect(await destination.call("Z_ECHO", { TEXT: "own" }, { timeout: 0 })).toMatchObject({ ECHO: "own" });
  });

  test("looks its function up once, until the repository is cleared or the system changes", async () => {
    const lookUps = [];
    const open = async (parameters) => {
      const connection = await classicDriver.open(parameters);
      const describe = connection.describe;
      return Object.assign(connection, { describe: (name) => lookUps.push(name) && describe(name) });
    };
    const destination = (await testSystem()).destination({}, { driver: { open } });
    destination.repository.add(ECHO);
    await Promise.all([1, 2, 3].flatMap(() => [destination.call("Z_COUNT"), destination.call("Z_ECHO")]));
    expect(lookUps).toEqual(["Z_COUNT"]);
    destination.repository.clear("z_count");
    await Promise.all([destination.describe("Z_COUNT"), destination.describe("Z_ECHO")]);
    destination.configure({ lang: "DE" });
    await destination.describe("Z_ECHO");
    expect(lookUps).toEqual(["Z_COUNT", "Z_COUNT", "Z_ECHO"]);
  });
});

describe("a session", () => {
  test("keeps its context, in the order of its calls, and leaves none behind", async () => {
    const { system, destination } = await connected();
    let escaped;
    const counts = await destination.session((session) => {
      escaped = session;
      return Promise.all([1, 2, 3].map(() => session.call("Z_COUNT")));
    });
    expect(counts).toEqual([{ COUNT: 1 }, { COUNT: 2 }, { COUNT: 3 }]);
    expect([await destination.call("Z_COUNT"), system.logons.length]).toEqual([{ COUNT: 1 }, 1]);
    await expect(escaped.call("Z_COUNT")).rejects.toThrow("The session has ended");
  });

  test("never goes on with a new connection", async () => {
    const { destination } = await connected();
    await destination.session(async (session) => {
      await failureOf(session.call("Z_POST", { TEXT: "dump" }));
      await expect(session.call("Z_COUNT")).rejects.toThrow("has lost its connection and context");
    });
  });
});

describe("a transaction", () => {
  const note = (TEXT) => async (transaction) => {
    const { DRAFT } = await transaction.call("BAPI_NOTE_CREATE", { TEXT });
    return (await transaction.call("BAPI_NOTE_SAVE", { DRAFT }, { messages: ["DETAIL"] })).NUMBER;
  };

  test("commits on the connection of its calls, while others run beside it", async () => {
    const { system, destination } = await connected({ pool_size: 3 });
    const texts = ["a", "b", "c", "d", "e"];
    expect(await Promise.all(texts.map((text) => destination.transaction(note(text))))).toContain("000010000042");
    expect(system.stored.sort()).toEqual(texts);
  });

  test.each([
    ["an error in RETURN", note("locked"), { name: "BapiError", messages: [{ class: "IM", number: "416" }] }],
    ["an error in another table", note("late"), { name: "BapiError", message: "PUMP is locked" }],
    [
      "a failure of the work",
      (tx) => note("a")(tx).then(() => Promise.reject(new RangeError())),
      { name: "RangeError" },
    ],
    [
      "a call that nobody awaits",
      (tx) => note("a")(tx).then(() => void tx.call("BAPI_NOTE_CREATE", { TEXT: "locked" })),
      { name: "BapiError" },
    ],
    [
      "a call that nobody awaits, and that fails long before the end",
      (tx) => {
        tx.call("BAPI_NOTE_CREATE", { TEXT: "locked" });
        return note("a")(tx);
      },
      { name: "BapiError" },
    ],
  ])("rolls back after %s", async (_, work, error) => {
    const { system, destination } = await connected();
    await expect(destination.transaction(work)).rejects.toMatchObject(error);
    expect([system.stored, system.calls.at(-1)]).toEqual([[], "BAPI_TRANSACTION_ROLLBACK"]);
  });

  test("commits after a failure that the work has caught, at once or later", async () => {
    const { system, destination } = await connected();
    await destination.transaction(async (tx) => {
      const early = tx.call("BAPI_NOTE_CREATE", { TEXT: "locked" });
      await Promise.allSettled([tx.call("BAPI_NOTE_CREATE", { TEXT: "locked" })]);
      await note("a")(tx);
      await early.catch(() => {});
    });
    expect(system.stored).toEqual(["a"]);
  });

  test("fails if the update does", async () => {
    const { destination } = await connected();
    await expect(destination.transaction(note("update fails"))).rejects.toMatchObject({ name: "BapiError" });
  });

  test("has an unknown outcome only once its commit has left", async () => {
    const { system, destination } = await connected();
    system.after.BAPI_NOTE_SAVE = cutAfter;
    expect((await failureOf(destination.transaction(note("a")))).name).toBe("CommunicationError");
    system.before.BAPI_TRANSACTION_COMMIT = cutBefore;
    expect((await failureOf(destination.transaction(note("b")))).name).toBe("UnknownCommit");
    system.after.BAPI_TRANSACTION_COMMIT = cutAfter;
    expect((await failureOf(destination.transaction(note("c")))).name).toBe("UnknownCommit");
    expect(system.stored).toEqual(["c"]);
  });

  test("that is cancelled between its calls does not commit", async () => {
    const { system, destination } = await connected();
    const controller = new AbortController();
    const work = (transaction) => note("a")(transaction).then(() => controller.abort());
    const error = await failureOf(destination.transaction(work, { signal: controller.signal }));
    expect([error.name, error.wasSent, system.stored]).toEqual(["CancelledError", false, []]);
  });

  test("is refused over SOAP-RFC, as sessions and units are, before anything runs", async () => {
    const server = new SoapRfcServer({ authorize: () => true }).add(ECHO, ({ TEXT }) => ({ ECHO: TEXT }));
    const driver = soapRfcDriver({ url: (await serving(server.listener)).url });
    const destination = testManager({ driver }).destination({ client: 100 });
    expect(await destination.call("Z_ECHO", { TEXT: "Hello" })).toMatchObject({ ECHO: "Hello" });
    await expect(destination.transaction(() => expect.unreachable())).rejects.toThrow("a BAPI and its commit");
    await expect(destination.session(() => expect.unreachable())).rejects.toThrow("cannot carry a session");
    await expect(destination.createUnit().add("Z_ECHO").submit()).rejects.toThrow("cannot carry tRFC");
  });
});

describe.each([
  ["tRFC", { protocol: "trfc" }],
  ["qRFC", { protocol: "trfc", queues: ["PUMP_1"] }],
  ["bgRFC of type T", { protocol: "bgrfc" }],
  ["bgRFC of type Q", { protocol: "bgrfc", queues: ["PUMP_1", "ORDER_7"] }],
])("a unit of %s", (_, options) => {
  const unitOf = (destination, ...texts) =>
    texts.reduce((unit, TEXT) => unit.add("Z_POST", { TEXT }), destination.createUnit(options));

  test("runs once, however often its answer is lost, and is confirmed by its id alone", async () => {
    const { system, destination } = await connected();
    const unit = unitOf(destination, "a", "b");
    system.before.Z_POST = cutBefore;
    await failureOf(unit.submit());
    system.after.commit = cutAfter;
    await failureOf(unit.submit());
    await expect(unit.confirm()).rejects.toThrow("only once its submission has succeeded");
    await unit.submit();
    expect([system.stored, system.units.get(unit.id).queues]).toEqual([["a", "b"], options.queues ?? []]);
    await destination.createUnit({ ...options, id: unit.id }).confirm();
    expect(system.calls.at(-1)).toBe("confirm");
  });

  test("stores nothing if one of its calls fails", async () => {
    const { system, destination } = await connected();
    await expect(unitOf(destination, "a", "dump").submit()).rejects.toMatchObject({ name: "SystemFailure" });
    expect(system.stored).toEqual([]);
  });
});

describe("a unit", () => {
  test("of bgRFC tells its state", async () => {
    const { system, destination } = await connected({ pool_size: 2 });
    const unit = destination.createUnit({ protocol: "bgrfc" }).add("Z_POST", { TEXT: "a" });
    const state = () => destination.createUnit({ protocol: "bgrfc", id: unit.id }).state();
    expect(await state()).toBe("not_found");
    const held = system.hold("Z_POST");
    const submitted = unit.submit();
    await held.reached;
    expect(await state()).toBe("in_process");
    held.release();
    await submitted;
    expect(await state()).toBe("committed");
    await unit.confirm();
    expect(await unit.state()).toBe("confirmed");
  });

  test("sends what it was given at first, but for what cannot come back, and never after its confirmation", async () => {
    const { system, destination } = await connected();
    const input = { TEXT: "first", SEEN: "X", DOCUMENT: "1" };
    const unit = destination.createUnit().add("Z_POST", input);
    input.TEXT = "second";
    expect(await unit.submit()).toEqual({ ignored: ["SEEN", "DOCUMENT"] });
    expect(() => unit.add("Z_POST")).toThrow("cannot change");
    system.after.confirm = cutAfter;
    await failureOf(unit.confirm());
    await expect(unit.submit()).rejects.toThrow("would run it again");
    expect(system.stored).toEqual(["first"]);
  });

  test("refuses what SAP would cut, merge or not understand", async () => {
    const { destination } = await connected();
    const create = (options) => () => destination.createUnit(options);
    expect(create({ queues: ["Q".repeat(25)] })).toThrow("1 to 24");
    expect(create({ queues: ["A", "B"] })).toThrow("has one queue");
    expect(create({ protocol: "bgrfc", queues: ["A", "A"] })).toThrow("The queue A is named twice");
    expect(create({ protocol: "qrfc" })).toThrow('"trfc" or "bgrfc"');
    expect(create({ id: "4711" })).toThrow("24 hexadecimal digits");
    const unit = destination.createUnit({ protocol: "bgrfc", queues: ["A"] });
    expect(unit.addQueues(["B", "A"], { ignoreDuplicates: true }).queues).toEqual(["A", "B"]);
    await expect(unit.submit()).rejects.toThrow("at least one call");
    await expect(destination.createUnit().state()).rejects.toThrow("Only a bgRFC unit");
  });
});

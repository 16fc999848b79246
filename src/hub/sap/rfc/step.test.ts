import { describe, expect, test } from "vitest";
import { logOf, testHub } from "../../../../test/support/hub.ts";
import { DIALECTS } from "../../../../test/support/places.ts";
import { cutAfter, cutBefore, ECHO, PASSWORD, testSystem } from "../../../../test/support/rfc-client.ts";
import { serving } from "../../../../test/support/sap-http.ts";
import { classicDriver, SoapRfcServer } from "../../../sap/index.ts";

const RFC =
  '{ ashost: 127.0.0.1, gwserv: "${PORT}", sysnr: "${NUMBER:-}", client: 100, user: ANN, passwd: "${SECRET}" }';
const NOTE = `
          calls:
            - { function: BAPI_NOTE_CREATE, input: { TEXT: "{payload.text}" }, saveAs: created }
            - { function: BAPI_NOTE_SAVE, input: { DRAFT: "{state.created.DRAFT}" }, messages: DETAIL, reference: NUMBER }`;
const POST = 'function: Z_POST, input: { TEXT: "{payload.text}" }';
const RESTARTS = "autoRestart: again";

/** A hub whose interface `job` has this `rfc` step. */
async function hubWith(
  step,
  { dialect = "sqlite", settings = "", destination = `{ rfc: ${RFC} }`, more = "", env, ...options } = {},
) {
  const system = options.system ?? (await testSystem());
  const interfaces = `
destinations:
  sap: ${destination}
  ${more}
restartGroups:
  again: { messages: [{ class: RFC, number: 0 }, { class: IM, number: 416 }], maxRuns: 3, wait: 1ms }
interfaces:
  job:
    destination: sap
    ${settings}
    steps:
      - rfc: ${step}`;
  const hub = await testHub(dialect, interfaces, {
    ...options,
    env: { PORT: String(system.peer.port), SECRET: PASSWORD, ...env },
  });
  const run = async (text, wanted) => hub.reaches(await hub.send("job", { text }), wanted);
  return { system, hub, run };
}

const codesOf = ({ log }) => log.map((entry) => `${entry.type} ${entry.class}/${entry.number}`);

describe("BAPIs", () => {
  test("a later call takes an earlier one's output, the commit follows, and the number is the reference", async () => {
    const { system, run } = await hubWith(NOTE);
    const message = await run("Leak", { status: "SUCC", reference: "10000042" });
    expect(system.calls).toEqual(["BAPI_NOTE_CREATE", "BAPI_NOTE_SAVE", "BAPI_TRANSACTION_COMMIT"]);
    expect([system.stored, codesOf(message)]).toEqual([["Leak"], ["W IM/100", "S RFC/010"]]);
  });

  test("an error of SAP's rolls back, and a restart group matches its class and number", async () => {
    const { system, run } = await hubWith(NOTE, { settings: RESTARTS });
    for (const text of ["locked", "late", "update fails"]) {
      const message = await run(text, { status: "ERROR", runs: 3, outcomeUnknown: false, reference: null });
      expect(message.log.findLast(({ type }) => type === "E")).toMatchObject({
        text: "PUMP is locked",
        variables: ["PUMP"],
      });
    }
    expect([system.stored, system.calls.filter((name) => name.endsWith("ROLLBACK")).length]).toEqual([[], 6]);
  });

  test("a line cut before the commit is tried again, and one cut after it stops for a person", async () => {
    const { system, run } = await hubWith(NOTE, { settings: RESTARTS });
    system.after.BAPI_NOTE_SAVE = cutAfter;
    await run("before", "SUCC");
    system.after.BAPI_TRANSACTION_COMMIT = cutAfter;
    const message = await run("after", { status: "ERROR", outcomeUnknown: true });
    expect([system.stored, logOf(message)]).toEqual([["before", "after"], expect.not.stringContaining("Restarts")]);
  });

  test("a mistyped table of messages stops the step before it can hide an error", async () => {
    const { system, run } = await hubWith(NOTE.replace("DETAIL", "DETAILS"));
    expect(logOf(await run("late", { status: "ERROR", outcomeUnknown: false }))).toContain('Did you mean "DETAIL"?');
    expect(system.calls).toEqual([]);
  });
});

describe("a function that commits by itself", () => {
  test("a refusal, a value that does not fit and a system that is down are certain failures", async () => {
    const { system, run } = await hubWith(`{ ${POST} }`);
    const certain = { status: "ERROR", outcomeUnknown: false };
    system.isDown = true;
    expect(codesOf(await run("a", certain))).toEqual(["E RFC/000"]);
    system.isDown = false;
    expect(codesOf(await run("locked", certain))).toEqual(["E IM/416", "E RFC/001"]);
    expect(logOf(await run("x".repeat(21), certain))).toContain("has 21 characters, and the field holds 20");
    expect(logOf(await run(undefined, certain))).toContain("no value for {payload.text}");
  });

  test("a lost answer stops for a person, unless the step is idempotent", async () => {
    for (const idempotent of [false, true]) {
      const { system, run } = await hubWith(`{ ${POST}, idempotent: ${idempotent} }`, { settings: RESTARTS });
      system.after.Z_POST = cutAfter;
      await run("a", idempotent ? "SUCC" : { status: "ERROR", outcomeUnknown: true });
      expect(system.stored).toEqual(idempotent ? ["a", "a"] : ["a"]);
    }
  });

  test("is not repeated because a later call has failed", async () => {
    const step = `{ calls: [{ ${POST} }, { function: Z_POST, input: { TEXT: locked } }] }`;
    const { system, run } = await hubWith(step, { settings: RESTARTS });
    await run("a", { status: "ERROR", outcomeUnknown: true });
    expect(system.stored).toEqual(["a"]);
  });

  test("a reference may join several fields, and one that is missing is a warning", async () => {
    const { run } = await hubWith(
      '{ function: Z_ECHO, input: { TEXT: "{payload.text}" }, reference: "{ECHO}/{ITEMS[1].POS}" }',
    );
    await run("0007", { status: "SUCC", reference: "7/99" });
    expect(codesOf(await run("", { status: "SUCC", reference: null }))).toContain("W RFC/012");
  });
});

describe("a destination", () => {
  test("with a wrong password says so, and shows it nowhere", async () => {
    const { run } = await hubWith(NOTE, { env: { SECRET: "Sesame" } });
    const message = await run("a", { status: "ERROR", outcomeUnknown: false });
    expect([codesOf(message), JSON.stringify(message)]).toEqual([["E RFC/003"], expect.not.stringContaining("Sesame")]);
  });

  test("takes single options over a connection string, over sapnwrfc.ini", async () => {
    const destination =
      '{ client: 100, rfc: { ini: sapnwrfc.ini, connection: "user=BOB gwserv=1 passwd=${SECRET}", gwserv: "${PORT}" } }';
    const files = { "sapnwrfc.ini": "DEST=SAP\nASHOST=127.0.0.1\nUSER=ANN" };
    const { run } = await hubWith("{ function: Z_ECHO, reference: USER }", { destination, files });
    await run("a", { status: "SUCC", reference: "BOB" });
  });

  test("may leave look-ups to another, and connections to a driver of the project's", async () => {
    const users = [];
    const own = {
      route: "library",
      open: (parameters) => users.push(parameters.snc_myname) && classicDriver.open(parameters),
    };
    const { system, run } = await hubWith(`{ ${POST} }`, {
      destination: `{ rfc: ${RFC.replace("{", "{ driver: own, snc_myname: me, repository_destination: ddic,")} }`,
      more: `ddic: { rfc: ${RFC.replace("ANN", "READER")} }`,
      config: { rfcDrivers: { own } },
    });
    await run("a", "SUCC");
    expect([system.logons, users]).toEqual([["READER", "ANN"], ["me"]]);
  });

  test("with a URL is called over SOAP-RFC", async () => {
    const server = new SoapRfcServer({ authorize: ({ headers }) => headers.authorization === "Bearer key" });
    const { url } = await serving(server.add(ECHO, ({ TEXT }) => ({ ECHO: `${TEXT}!` })).listener);
    const step = '{ function: Z_ECHO, input: { TEXT: "{payload.text}" }, reference: ECHO, via: soap }';
    const { system, run } = await hubWith(step, {
      destination: `{ url: "${url}", auth: { bearer: key }, rfc: ${RFC} }`,
    });
    await run("Hello", { status: "SUCC", reference: "Hello!" });
    expect(system.logons).toEqual([]);
  });
});

describe("a unit", () => {
  const unitIds = ({ log }) => log.filter(({ number }) => number === "020").map(({ variables }) => variables[0]);

  describe.each(DIALECTS)("on %s", (dialect) => {
    test.each(["trfc", "bgrfc"])(
      "%s keeps its id over every try, and is confirmed once its success is stored",
      async (unit) => {
        const step = `{ unit: ${unit}, queue: "Q_{payload.text}", wait: 1ms, calls: [{ ${POST} }, { function: Z_POST, input: { TEXT: b } }] }`;
        const { system, hub } = await hubWith(step, { dialect });
        system.before.Z_POST = cutBefore;
        system.after.commit = cutAfter;
        const held = system.hold("confirm");
        const id = await hub.send("job", { text: "A" });
        await held.reached;

        const stored = await hub.message(id);
        const [tid] = unitIds(stored);
        expect([unitIds(stored), codesOf(stored).at(-1)]).toEqual([[tid, tid, tid], "S RFC/010"]);
        expect([system.stored, system.units.get(tid).queues]).toEqual([["A", "b"], ["Q_A"]]);
        held.release();
        expect(codesOf(await hub.reaches(id, "SUCC")).at(-1)).toBe("I RFC/022");

        const other = await hub.reaches(await hub.send("job", { text: "A" }), "SUCC");
        expect([unitIds(other).includes(tid), system.stored.length]).toEqual([false, 4]);
      },
    );
  });

  test("is tried 30 times, 15 minutes apart, and a person's restart sends it under the same id", async () => {
    const { system, hub, run } = await hubWith(`{ ${POST}, unit: trfc }`);
    system.isDown = true;
    const waiting = await run("a", "ERROR");
    expect(logOf(waiting)).toContain("Restarts by itself in 15m: run 2 of 30");
    system.isDown = false;
    await hub.act(waiting.id, "restart");
    expect(new Set(unitIds(await hub.reaches(waiting.id, "SUCC"))).size).toBe(1);
  });

  test("stops after its last try, and at once if its function fails", async () => {
    const { system, run } = await hubWith(`{ ${POST}, unit: trfc, tries: 2, wait: 1ms }`);
    expect(logOf(await run("dump", { status: "ERROR", outcomeUnknown: false }))).not.toContain("Restarts");
    system.isDown = true;
    const message = await run("a", { status: "ERROR", runs: 2 });
    expect([logOf(message).match(/Restarts/g).length, system.calls]).toEqual([1, ["Z_POST"]]);
  });

  test("a restart sees what was changed in the function", async () => {
    const system = await testSystem();
    const { description } = system.functions.find((each) => each.description.name === "Z_POST");
    const looked = [];
    const wrap = (connection) => ({
      ...connection,
      async describe(name) {
        looked.push(name);
        return looked.length === 1 ? { ...description, parameters: [] } : connection.describe(name);
      },
    });
    const config = { rfcDrivers: { old: { open: (parameters) => classicDriver.open(parameters).then(wrap) } } };
    const destination = `{ rfc: ${RFC.replace("{", "{ driver: old,")} }`;
    const { hub, run } = await hubWith(`{ ${POST}, unit: trfc }`, { system, destination, config });
    const { id } = await run("a", "ERROR");
    await hub.act(id, "restart");
    await hub.reaches(id, "SUCC");
    expect(system.stored).toEqual(["a"]);
  });

  test.each(DIALECTS)(
    "a confirmation that keeps failing holds nothing up, and is made up for on %s",
    async (dialect) => {
      const { system, run } = await hubWith(
        '{ function: Z_POST, input: { TEXT: "{payload.text}", SEEN: X }, unit: trfc, queue: Q }',
        { dialect },
      );
      system.before.confirm = cutBefore;
      expect(codesOf(await run("a", "SUCC"))).toEqual(["I RFC/020", "W RFC/021", "S RFC/010", "I RFC/022"]);
      system.after.commit = () => {
        system.isDown = true;
      };
      expect(codesOf(await run("b", "SUCC")).at(-1)).toBe("W RFC/023");
      expect([system.stored, system.units.size]).toEqual([["a", "b"], 1]);
      system.isDown = false;
      await run("c", "SUCC");
      expect([system.stored, system.units.size]).toEqual([["a", "b", "c"], 0]);
      system.calls.length = 0;
      await run("d", "SUCC");
      expect(system.calls).toEqual(["Z_POST", "commit", "confirm"]);
    },
  );
});

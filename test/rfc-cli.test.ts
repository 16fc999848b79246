import { execFile } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { signature, structure } from "../src/sap/rfc/classic/signatures.ts";
import { commandLine } from "./support/cli.ts";
import { folderWith, writeFiles } from "./support/places.ts";
import { gate } from "./support/plant.ts";
import { cutAfter, PASSWORD, testSystem } from "./support/rfc-client.ts";
import { startRelay, startSystem } from "./support/rfc-wire.ts";

const connectionTo = ({ port }) => `ashost=127.0.0.1 gwserv=${port} client=100 user=ANN passwd=\${SECRET}`;

async function project(interfaces = "") {
  const system = await testSystem();
  const folder = folderWith({
    "interfaces.yaml": `destinations:\n  sap: { rfc: { connection: "${connectionTo(system.peer)}" } }\n${interfaces}`,
  });
  return { system, folder, cli: commandLine(folder, { SECRET: PASSWORD }) };
}

test("describe and call reach the project's destination, and only --commit stores a BAPI's work", async () => {
  const { system, cli } = await project();
  expect(await cli.ok("rfc", "describe", "Z_ECHO")).toMatch(/ITEMS +tables, optional +TABLE OF ZITEM\n {2}POS +NUMC 4/);
  expect(
    await cli.json("rfc", "call", "Z_ECHO", "--input", '{"TEXT": "Hello", "DEEP": {"DATA": "AP8="}}'),
  ).toMatchObject({
    ECHO: "Hello",
    DEEP_ECHO: { DATA: "AP8=" },
  });
  expect((await cli.run("rfc", "call", "BAPI_NOTE_CREATE")).stderr).toContain("Nothing was committed");
  await cli.ok("rfc", "call", "BAPI_NOTE_CREATE", "--commit");
  expect(system.calls.slice(1)).toEqual(["BAPI_NOTE_CREATE", "BAPI_NOTE_CREATE", "BAPI_TRANSACTION_COMMIT"]);

  expect(await cli.run("rfc", "call", "BAPI_NOTE_CREATE", "--input", '{"TEXT": "locked"}')).toMatchObject({
    status: 1,
    stderr: "IM/416 PUMP is locked\n",
  });
  expect(await cli.run("rfc", "call", "Z_POST", "--input", '{"TEXT": "locked"}', "--json")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^AbapException: LOCKED/),
  });
});

test("a unit whose answer is lost is repeated under its id, by a connection from sapnwrfc.ini", async () => {
  const system = await testSystem();
  const ini = Object.entries({ DEST: "PRD", ...system.parameters }).map((pair) => pair.join("="));
  const cli = commandLine(folderWith({ "sapnwrfc.ini": ini.join("\n"), "input.json": '{"TEXT": "once"}' }));
  const send = [
    "rfc",
    "call",
    "Z_POST",
    "--file",
    "input.json",
    "--unit",
    "trfc",
    "--ini",
    "sapnwrfc.ini",
    "--destination",
    "PRD",
  ];
  system.after.commit = cutAfter;
  const [, id] = /--id (\w+)/.exec((await cli.run(...send)).stderr);
  expect([await cli.json(...send, "--id", id), system.stored]).toEqual([{ id, confirmed: true }, ["once"]]);
});

test("decode reads a recording, exactly if it is given the function's description", async () => {
  const system = await testSystem();
  const frames = [];
  const relay = await startRelay(system.peer.port, (frame, isOutward) => {
    if (isOutward) frames.push(frame);
    return frame;
  });
  await system.destination({ gwserv: relay.port }).call("Z_ECHO", { TEXT: "Hello", ITEMS: [{ QUANTITY: 1.5 }] });
  const request = frames.findLast((frame) => frame.includes(Buffer.from("Hello", "utf16le")));
  const folder = folderWith({ "request.bin": request, "cut.bin": request.subarray(0, 120) });
  const cli = commandLine(folder, { SECRET: PASSWORD });
  writeFiles(folder, {
    "echo.json": await cli.ok("rfc", "describe", "Z_ECHO", "--json", "--connection", connectionTo(system.peer)),
  });

  expect(await cli.ok("rfc", "decode", "request.bin")).toContain("function: Z_ECHO");
  expect(await cli.json("rfc", "decode", "request.bin", "--description", "echo.json")).toMatchObject({
    function: "Z_ECHO",
    parameters: { TEXT: "Hello" },
    tables: { ITEMS: [{ QUANTITY: "1.500" }] },
  });
  expect(await cli.run("rfc", "decode", "cut.bin", "--json")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^cut.bin: /),
  });
});

test("the types compile, hold a call to its parameters, and run", async () => {
  const row = structure("/PLANT/2ND", { "/PLANT/DAY": { kind: "date" }, FLAG: { kind: "char", length: 1 } });
  row.fields[0].description = "Ends */ early";
  const odd = signature("/PLANT/READ", { import: { KEY: { kind: "numc", length: 4 } }, tables: { ROWS: row } });
  odd.parameters[0].optional = false;
  const namesake = signature("FUNCTION_NAME", {
    export: { NAME: structure("FUNCTION_NAME", { TEXT: { kind: "string" } }) },
  });
  const peer = await startSystem({
    functions: [odd, namesake].map((description) => ({ description, handler: () => {} })),
  });

  const folder = folderWith({
    "package.json": '{ "type": "module" }',
    "main.ts": `
import { rfcDestinations, RfcGroup } from "walkdown/sap";
import { _PLANT_READ } from "./functions.js";
const sap = rfcDestinations.destination(${JSON.stringify(connectionTo(peer))});
const { ROWS } = await sap.call(_PLANT_READ, { KEY: 1, ROWS: [{ "/PLANT/DAY": "2026-02-28", FLAG: true }] });
const flag: string | undefined = ROWS[0]?.FLAG;
console.log(flag);
await rfcDestinations.shutdown();
export async function neverRun() {
  // @ts-expect-error
  await sap.call(_PLANT_READ, { ROWS: [] });
  // @ts-expect-error
  await sap.transaction((tx) => tx.call(_PLANT_READ, { KEY: 1, ROWS: [{ FLGA: true }] }));
  // @ts-expect-error
  (await sap.call(_PLANT_READ, { KEY: 1 })).KEY;
  // @ts-expect-error
  sap.createUnit().add(_PLANT_READ, { KEY: [] });
  await new RfcGroup([sap]).callAll(_PLANT_READ, [{ KEY: 1 }]);
  (await sap.call("ANY", { ANY: [{ ANY: 1 }] })).ANY;
}`,
  });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve("."), join(folder, "node_modules", "walkdown"));
  const cli = commandLine(folder, { SECRET: "any" });
  await cli.ok(
    "rfc",
    "types",
    odd.name,
    namesake.name,
    "RFC_PING",
    "--out",
    "functions.ts",
    "--connection",
    connectionTo(peer),
  );

  const node = (...args) => promisify(execFile)(process.execPath, args, { cwd: folder }).catch((error) => error);
  const options = ["--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2022"];
  expect((await node(resolve("node_modules/typescript/bin/tsc"), ...options, "main.ts")).stdout).toBe("");
  expect(await node("main.js")).toEqual({ stdout: "X\n", stderr: "" });
});

test("kill -9 before a unit's success is stored, and again before it is confirmed: it runs once, and is confirmed", async () => {
  const { system, cli } = await project(`
interfaces:
  job:
    destination: sap
    steps: [{ rfc: { function: Z_POST, input: { TEXT: once }, unit: trfc } }]`);
  const committed = gate();
  system.after.commit = () => {
    committed.open();
    return killed.opened;
  };
  const killed = gate();
  const first = await cli.serve();
  await (await cli.adminApi(first.url)).post("/api/hub/interfaces/job/messages", {});
  await committed.opened;
  await first.stop("SIGKILL");
  killed.open();

  const confirming = system.hold("confirm");
  const second = await cli.serve();
  await confirming.reached;
  await second.stop("SIGKILL");
  expect(system.units.size).toBe(1);

  const api = await cli.adminApi((await cli.serve()).url);
  await expect.poll(async () => (await api.get("/api/hub/messages?status=SUCC")).items.length).toBe(1);
  expect([system.calls, system.stored, system.units.size]).toEqual([["Z_POST", "commit", "confirm"], ["once"], 0]);
});

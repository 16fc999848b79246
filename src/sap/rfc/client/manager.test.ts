import { join } from "node:path";
import { inspect } from "node:util";
import { expect, test, vi } from "vitest";
import { folderWith } from "../../../../test/support/places.ts";
import { gate } from "../../../../test/support/plant.ts";
import { PASSWORD, testManager, testSystem } from "../../../../test/support/rfc-client.ts";
import { failureOf } from "../../../../test/support/sap-http.ts";

const iniOf = (parameters) =>
  ["DEST=PRD", ...Object.entries(parameters).map(([name, value]) => `${name.toUpperCase()}=${value}`)].join("\n");

/** A manager whose provider has these destinations, and a function that reports a change. */
function provided(table, options) {
  const manager = testManager(options);
  let report;
  // biome-ignore lint/correctness/useHookAtTopLevel: it is no React hook
  manager.useProvider({
    parametersFor: async (name) => table[name],
    subscribe(listener) {
      report = listener;
    },
  });
  return { manager, report };
}

const userOf = async (destination) => (await destination.call("Z_ECHO")).USER;

test("each of the three ways works, and shuts out the others and a second file or provider", async () => {
  const { parameters } = await testSystem();
  const file = join(folderWith({ "sapnwrfc.ini": iniOf(parameters) }), "sapnwrfc.ini");
  const ways = {
    code: (manager) => manager.destination(parameters),
    file: (manager) => manager.useFile(file),
    provider: (manager) => manager.useProvider({ parametersFor: () => parameters }),
  };
  for (const [first, use] of Object.entries(ways)) {
    const manager = testManager();
    const given = use(manager);
    for (const [second, again] of Object.entries(ways)) {
      if (first === "code" && second === "code") expect(again(manager)).toBe(given);
      else expect(() => again(manager)).toThrow(new RegExp(`already configured by .*${first}`));
    }
    expect(await userOf(given ?? (await manager.get("PRD")))).toBe("ANN");
  }
  await expect(testManager().get("PRD")).rejects.toThrow("no file or provider to look it up in");
});

test("the default file is in the folder RFC_INI", async () => {
  const { parameters } = await testSystem();
  vi.stubEnv("RFC_INI", folderWith({ "sapnwrfc.ini": iniOf(parameters) }));
  const manager = testManager();
  manager.useFile();
  vi.unstubAllEnvs();
  expect((await manager.get("PRD")).parameters.user).toBe("ANN");
});

test("a provider is asked once for a name, and its faults name the destination", async () => {
  const { parameters } = await testSystem();
  const { manager } = provided({ PRD: parameters, BAD: "ashots=x" });
  const [one, other] = await Promise.all([manager.get("PRD"), manager.get("PRD")]);
  expect(one).toBe(other);
  await expect(manager.get("QAS")).rejects.toThrow('There is no destination "QAS"');
  await expect(manager.get("BAD")).rejects.toThrow('In the destination BAD: There is no option "ashots"');
});

test("a change reaches the destination that is in use, and one that is not valid leaves it as it was", async () => {
  const system = await testSystem();
  const [table, errors] = [{ PRD: system.parameters }, []];
  const { manager, report } = provided(table, { onError: (error) => errors.push(error.message) });
  const destination = await manager.get("PRD");

  const held = system.hold("Z_ECHO");
  const running = userOf(destination);
  await held.reached;
  await report({ type: "changed", name: "PRD", parameters: { user: "BOB" } });
  held.release();
  expect([await running, await userOf(destination)]).toEqual(["ANN", "BOB"]);

  await report({ type: "changed", name: "PRD", parameters: { pool_size: 3 } });
  await report({ type: "changed", name: "PRD", parameters: { user: "EVE", pool_size: "many" } });
  expect([await userOf(destination), destination.load.limit, system.logons]).toEqual(["BOB", 3, ["ANN", "BOB"]]);
  expect(errors).toEqual([expect.stringContaining('"pool_size" must be')]);

  table.PRD = { ...system.parameters, user: "CAT" };
  await report({ type: "changed", name: "PRD" });
  expect(await userOf(destination)).toBe("CAT");
});

test("a change that comes during a slow look-up is not undone by it", async () => {
  const { parameters } = await testSystem();
  const slow = gate();
  const { manager, report } = provided({ PRD: slow.opened });
  const found = manager.get("PRD");
  const changed = report({ type: "changed", name: "PRD", parameters: { user: "BOB" } });
  slow.open(parameters);
  await changed;
  expect((await found).parameters.user).toBe("BOB");
});

test("a deleted destination finishes its calls, takes no more, and can come back", async () => {
  const system = await testSystem();
  const { manager, report } = provided({ PRD: system.parameters });
  const destination = await manager.get("PRD");
  const held = system.hold("Z_ECHO");
  const running = userOf(destination);
  await held.reached;
  await report({ type: "deleted", name: "PRD" });
  await expect(userOf(destination)).rejects.toMatchObject({
    message: "The destination PRD is shut down.",
    wasSent: false,
  });
  held.release();
  expect(await running).toBe("ANN");
  expect(await userOf(await manager.get("PRD"))).toBe("ANN");
});

test("look-ups go to the repository's destination, under its user", async () => {
  const [system, dictionary] = [await testSystem(), await testSystem()];
  const { manager } = provided({
    PRD: { ...system.parameters, repository_destination: "DDIC" },
    DDIC: { ...dictionary.parameters, user: "READER", repository_destination: "PRD" },
  });
  const destination = await manager.get("PRD");
  await destination.describe("Z_COUNT");
  expect([system.logons, dictionary.logons]).toEqual([[], ["READER"]]);
  expect(await userOf(destination)).toBe("ANN");

  await dictionary.peer.close();
  expect(await destination.call("Z_COUNT")).toEqual({ COUNT: 1 });
  await expect(destination.call("Z_POST")).rejects.toMatchObject({ name: "CommunicationError", wasSent: false });
});

test("a password is in no parameter, printout, trace or error, and no value is in a trace", async () => {
  const system = await testSystem();
  const lines = [];
  const destination = system.destination({ dest: "PRD", trace: 1 }, { onTrace: (line) => lines.push(line) });
  await destination.call("Z_ECHO", { TEXT: "Sesame" });
  await failureOf(destination.call("Z_ECHO", { COUNTER: "Sesame" }));
  destination.configure({ passwd: `${PASSWORD}!` });
  const refusal = await failureOf(destination.ping());

  expect(refusal).toMatchObject({ name: "LogonError" });
  expect(lines.join("\n")).toMatch(/RFC PRD: logged on with .*"user":"ANN".*The call of Z_ECHO ended.*failed with/s);
  const all = { destination, parameters: destination.parameters, attributes: destination.attributes, lines, refusal };
  expect(inspect(all, { depth: null, showHidden: true, getters: true }) + JSON.stringify(all)).not.toContain("Sesame");
});

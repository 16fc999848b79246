import { describe, expect, test } from "vitest";
import { findingModel } from "../../test/support/finding.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { forged, IMPORT, testPlant } from "../../test/support/plant.ts";
import { packageStatus } from "../content/progress.ts";
import { TaskFlow } from "../content/task-flow.ts";
import { tasksOf } from "../content/work.ts";

async function packageOf(tasks, dialect = "sqlite", publishing = undefined) {
  const inPackage = Object.entries(tasks).map(([id, [className, values]]) => [
    id,
    [className, { PACKAGE: "order", ...values }],
  ]);
  const objects = {
    pump: ["Pump", { FLOW: 50 }],
    order: ["Package", { TAG: "pump" }],
    ...Object.fromEntries(inPackage),
  };
  const plant = await testPlant(dialect, { model: findingModel(publishing), objects });
  const device = await plant.device();
  function listed() {
    const all = tasksOf(device.graph, "order");
    const flow = new TaskFlow(device.graph.model, all);
    return all
      .filter((task) => flow.isListed(task))
      .map(({ id }) => id)
      .join(" ");
  }
  const set = (id, value) => device.setValue(id, "VALUE", value);
  return { plant, device, listed, set, state: (id) => ["VALUE", "EVALUATION"].map((name) => device.value(id, name)) };
}

const RATIO = {
  1: ["Reading"],
  2: ["Reading"],
  3: [
    "Calculation",
    { EXPRESSION: 'Steps[1] / Steps["2"] * Package.Content["TAG"].LinkedItem["FLOW"]', RESULT_TO: "RATIO" },
  ],
  0: ["Calculation", { EXPRESSION: "Steps[3] + 1" }],
};

describe.each(DIALECTS)("%s", (dialect) => {
  test("a calculation waits for its inputs, also from two devices, and hands its result to the package", async () => {
    const { plant, device, set, state } = await packageOf(RATIO, dialect);
    const other = await plant.device("bob");
    await set("1", 3);
    await other.setValue("2", "VALUE", 2);
    expect(state("3")).toEqual([null, 10]);
    await other.sync();
    await device.sync();
    expect([state("3"), state("0"), device.value("order", "RATIO")]).toEqual([[75, 20], [76, 20], 75]);

    await set("2", 6);
    expect([state("0"), device.value("order", "RATIO")]).toEqual([[26, 20], 25]);
    await set("2", null);
    await device.sync();
    expect([state("0"), (await plant.valuesOf("order")).RATIO, await plant.conflicts()]).toEqual([
      [null, 10],
      undefined,
      [],
    ]);
    expect((await plant.history("order")).at(-1).source).toBe("calculation");
  });
});

test.each([
  [{ EXPRESSION: "1 / (Steps[1] - 5)" }, "Column 3: Division by zero."],
  [{ EXPRESSION: "Steps[7]" }, 'no step "7"'],
  [{ EXPRESSION: "Stpes[1]" }, 'Did you mean "Steps"'],
  [{ EXPRESSION: '"five"' }, "must be a number"],
  [{ EXPRESSION: "Steps[1] * 100", RESULT_TO: "RATIO" }, "at most 100"],
  [{ EXPRESSION: "1", RESULT_TO: "STATUS" }, "cannot take a result"],
  [{}, "EXPRESSION is empty"],
])("a calculation with %j fails, says why, and takes no entry with it", async (values, reason) => {
  const { plant, device, set, state } = await packageOf({ 1: ["Reading"], 2: ["Calculation", values] });
  await set("1", 5);
  await device.sync();
  expect([state("2"), device.value("2", "EVALUATION_ERROR")]).toEqual([[null, 30], expect.stringContaining(reason)]);
  expect([(await plant.valuesOf("1")).VALUE, await plant.valuesOf("order")]).toEqual([
    5,
    { CODE: "order", TAG: "pump" },
  ]);
});

test("nobody in the field writes an expression or its result", async () => {
  const { plant } = await packageOf(RATIO);
  for (const [property, value] of [
    ["EXPRESSION", "1"],
    ["VALUE", 1],
    ["RESULT_TO", "HOURS"],
  ])
    expect((await forged(plant, { name: "setValue", object: "3", property, value })).code).toBe("read_only");
});

const BRANCHES = {
  1: ["Reading"],
  2: ["Switch", { EXPRESSION: "Steps[1] > 4", BRANCH_TRUE: "3", BRANCH_FALSE: "8" }],
  3: ["Check"],
  4: ["Switch", { EXPRESSION: "Steps[3]", AFTER: "3", BRANCH_TRUE: "5" }],
  5: ["Check"],
  6: ["End", { AFTER: "5" }],
  7: ["Check", { AFTER: "6" }],
  8: ["Check", { AFTER: "1" }],
  9: ["End", { AFTER: "7 8" }],
  10: ["Check", { AFTER: "9" }],
};

test("switches lead through one branch, nested or empty, and on after their end", async () => {
  const { plant, device, listed, set } = await packageOf(BRANCHES);
  expect(listed()).toBe("1 2");
  await expect(set("3", true)).rejects.toThrow("Finish step 2 first");
  await set("1", 2);
  expect(listed()).toBe("1 2 8 10");
  await set("8", false);
  await set("1", 5);
  expect(listed()).toBe("1 2 3 4 10");
  await set("3", true);
  expect(listed()).toBe("1 2 3 4 5 7 10");
  await set("3", false);
  expect(listed()).toBe("1 2 3 4 7 10");
  await expect(set("10", true)).rejects.toThrow("Finish step 7 first");
  await set("7", true);
  await set("10", true);
  await device.sync();
  // The failed check of the branch that was left no longer counts.
  expect(packageStatus(device.graph, device.graph.get("order"))).toMatchObject({ total: 6, progress: 1, problems: 1 });
  expect(device.refused()).toEqual([]);
  expect((await forged(plant, { name: "setValue", object: "5", property: "VALUE", value: true })).reason).toContain(
    "past this task",
  );
});

test("a switch that cannot decide opens both branches once it is marked not applicable", async () => {
  const { device, listed } = await packageOf({
    ...BRANCHES,
    2: ["Switch", { ...BRANCHES[2][1], EXPRESSION: "1 / 0 > 1" }],
  });
  expect(listed()).toBe("1 2");
  await device.setValue("2", "NOT_APPLICABLE", true);
  expect(listed()).toBe("1 2 3 4 8 10");
});

test("a switch that needs no entry is decided by the import", async () => {
  const { listed } = await packageOf({
    ...BRANCHES,
    2: ["Switch", { ...BRANCHES[2][1], EXPRESSION: 'Package["TAG"] == null' }],
  });
  expect(listed()).toBe("1 2 8 10");
});

test("calculations in two branches share a target, which a copy and a deletion leave empty", async () => {
  const { plant, device, set } = await packageOf({
    1: ["Reading"],
    2: ["Switch", { EXPRESSION: "Steps[1] > 5", BRANCH_TRUE: "3", BRANCH_FALSE: "4" }],
    3: ["Calculation", { EXPRESSION: "Steps[1] * 10", RESULT_TO: "RATIO" }],
    4: ["Calculation", { EXPRESSION: "Steps[1] * 2", RESULT_TO: "RATIO" }],
  });
  for (const [reading, ratio] of [
    [1, 2],
    [9, 90],
    [2, 4],
  ]) {
    await set("1", reading);
    expect(device.value("order", "RATIO")).toBe(ratio);
  }
  expect(device.value(await device.paste("order", "pump"), "RATIO")).toBeNull();
  await device.sync();
  await plant.repository.write((writer) => writer.delete("4", IMPORT));
  expect([(await plant.valuesOf("order")).RATIO, (await plant.valuesOf("2")).EVALUATION_ERROR]).toEqual([
    undefined,
    'This package has no step "4" to lead to.',
  ]);
});

test("a calculation that is not applicable has no result, and a switch on it does not guess", async () => {
  const { device, set, state } = await packageOf({
    1: ["Reading"],
    2: ["Calculation", { EXPRESSION: "Steps[1]", RESULT_TO: "RATIO" }],
    3: ["Switch", { EXPRESSION: "Steps[2] < 70" }],
  });
  await device.setValue("2", "NOT_APPLICABLE", true);
  await set("1", 5);
  expect([state("2"), state("3"), device.value("order", "RATIO")]).toEqual([[null, null], [null, 10], null]);
});

test("a switch on what the user may not read is left to the server", async () => {
  const publishing =
    "contexts: { Field: { groups: [technicians] } }\nrights: [{ class: Pump, properties: [FLOW], right: none }]";
  const EXPRESSION = 'Steps[1] < Package.Content["TAG"].LinkedItem["FLOW"]';
  const { device, set, listed } = await packageOf(
    { ...BRANCHES, 2: ["Switch", { ...BRANCHES[2][1], EXPRESSION }] },
    "sqlite",
    publishing,
  );
  await set("1", 5);
  expect(listed()).toBe("1 2");
  await device.sync();
  await set("3", true);
  expect(listed()).toBe("1 2 3 4 5 7 10");
});

test("an expression that cannot be read is refused where it comes in", async () => {
  await expect(packageOf({ 1: ["Calculation", { EXPRESSION: "1 +* 2" }] })).rejects.toThrow("EXPRESSION: Column 4");
});

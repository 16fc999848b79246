import { expect, test } from "vitest";
import { graphOf, PLANT } from "../../test/support/model.ts";
import { packageStatus } from "./progress.ts";
import { taskState, tasksOf } from "./work.ts";

function stateOf(className, values) {
  const graph = graphOf({ task: [className, values] });
  return taskState(graph.model, graph.get("task"));
}

function statusOf(table) {
  const graph = graphOf(table);
  return packageStatus(graph, graph.get("order"));
}

test.each([
  ["Check", {}, "open"],
  ["Check", { VALUE: false }, "finished"],
  ["Reading", { VALUE: 0 }, "finished"],
  ["Check", { NOT_APPLICABLE: true }, "finished"],
  ["Check", { NOT_APPLICABLE: false }, "open"],
  ["Reading", { VALUE: 2, NOT_APPLICABLE: true }, "finished"],
  ["Note", {}, "information"],
  ["Note", { VALUE: "seen" }, "information"],
])("a %s with %j is %s", (className, values, state) => {
  expect(stateOf(className, values)).toBe(state);
});

test.each([
  [undefined, undefined, false, false],
  [1, undefined, true, false],
  [0, false, false, true],
  [7, true, true, true],
  [-3, true, false, true],
])("status %s with the answer %s: finished %s, technically %s", (STATUS, VALUE, finished, technicallyFinished) => {
  const table = { order: ["Package", { STATUS }], check: ["Check", { PACKAGE: "order", VALUE }], note: PLANT.note };
  expect(statusOf(table)).toMatchObject({ finished, technicallyFinished, total: 1 });
});

test("a package with nothing to do is technically finished", () => {
  expect(statusOf({ order: ["Package"], note: PLANT.note })).toMatchObject({ technicallyFinished: true, total: 0 });
});

test("tasks stand in their class's order, with numbers read as numbers", () => {
  const task = ["Check", { PACKAGE: "order" }];
  const graph = graphOf({ order: ["Package"], s10: task, s9: task, s100: task, other: ["Check"] });
  expect(tasksOf(graph, "order").map(({ id }) => id)).toEqual(["s9", "s10", "s100"]);
});

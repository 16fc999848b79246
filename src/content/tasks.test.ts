import { expect, test } from "vitest";
import { graphOf } from "../../test/support/model.ts";
import { shutdownModel, WORKS } from "../../test/support/shutdown.ts";
import { applyEdit } from "./edits.ts";
import { eventsOf } from "./events.ts";
import { planMutation } from "./mutations.ts";
import { earlierReadings, workOf } from "./my-work.ts";
import { packageStatus, rollUp } from "./progress.ts";
import { hasProblem, taskState } from "./work.ts";

const AT = "2026-01-02T03:04:05.000Z";
const inOrder = (className, values) => [className, { PACKAGE: "order", ...values }];

/** A graph with mutations applied as a device would. */
function plantOf(table) {
  const graph = graphOf({ order: ["Package"], ...table }, shutdownModel());
  const run = (name, object, more) => {
    const events = [];
    for (const edit of planMutation({ name, object, ...more }, { graph, user: "ann", at: AT })) {
      const before = graph.get(edit.id);
      graph.put(applyEdit(before, edit));
      events.push(
        ...eventsOf(graph.model, graph.get, { before, after: graph.get(edit.id), properties: [] }).map(
          ({ kind }) => kind,
        ),
      );
    }
    return events;
  };
  const set = (object, value, property = "VALUE") => run("setValue", object, { property, value });
  return { graph, run, set, status: (id = "order") => packageStatus(graph, graph.get(id)) };
}

test.each([
  ["Check", { VALUE: false }, "finished", true],
  ["Check", { VALUE: false, NOT_APPLICABLE: true }, "finished", true],
  ["Inspection", { VALUE: false }, "open", false],
  ["Inspection", { VALUE: true }, "finished", false],
  ["Progress", { VALUE: 99 }, "open", false],
  ["Progress", { VALUE: 100 }, "finished", false],
  ["Progress", { VALUE: 10, NOT_APPLICABLE: true }, "finished", false],
  ["Pick", { VALUE: "Cracked" }, "finished", true],
  ["Reading", { VALUE: 7, HIGH: 7 }, "finished", false],
  ["Reading", { VALUE: 7.1, HIGH: 7 }, "finished", true],
  ["Reading", { VALUE: 39 }, "finished", false],
])("a %s with %j is %s, and a problem: %s", (className, values, state, problem) => {
  const { graph } = plantOf({ task: inOrder(className, values) });
  expect([taskState(graph.model, graph.get("task")), hasProblem(graph.model, graph.get("task"))]).toEqual([
    state,
    problem,
  ]);
});

test("a result keeps to its limits and to the task's own choices, and is stamped", () => {
  const { graph, set } = plantOf({ a: inOrder("Progress"), b: inOrder("Pick", { CHOICES: "Sound | Cracked" }) });
  expect(() => set("a", 101)).toThrow("at most 100");
  expect(() => set("b", "Sund")).toThrow('Did you mean "Sound"?');
  set("b", "Sound");
  expect(graph.get("b").values).toMatchObject({ VALUE_BY: "ann", VALUE_AT: AT });
});

test("a task waits for all of its predecessors, but not for a circle or a step that is not there", () => {
  const { set } = plantOf({
    "0010": inOrder("Check"),
    "0020": inOrder("Check"),
    "0030": inOrder("Check", { AFTER: "10, 0020, 0099" }),
    "0040": inOrder("Check", { AFTER: "0030" }),
    x: inOrder("Check", { AFTER: "y" }),
    y: inOrder("Check", { AFTER: "x" }),
  });
  expect(() => set("0030", true)).toThrow("Finish step 0010, 0020 first.");
  set("0010", false);
  expect(() => set("0030", true, "NOT_APPLICABLE")).toThrow("Finish step 0020 first.");
  set("0020", true, "NOT_APPLICABLE");
  set("0030", true);
  set("0010", null);
  expect(() => set("0040", true)).toThrow("Finish step 0010 first.");
  expect(set("x", true)).toEqual(["changed"]);
});

test("once enough of a group are finished the rest count as finished, and stay editable", () => {
  const member = inOrder("Check", { GROUP: "bolts", ENOUGH: 2 });
  const { set, status } = plantOf({ a: member, b: member, c: member, d: inOrder("Check", { AFTER: "c" }) });
  set("a", true);
  expect(status().openTasks).toHaveLength(3);
  set("b", true);
  expect(status()).toMatchObject({ openTasks: [{ id: "d" }], progress: 0.75 });
  set("d", true);
  set("c", false);
  expect(status()).toMatchObject({ progress: 1, problems: 1 });
});

test("progress, confirmation and problems roll up by weight, each package once", () => {
  const { graph, status } = plantOf({
    ...WORKS,
    stop: ["Package", { TAG: "site" }],
    order: ["Package", { TAG: "pump", PARENT: "stop", WEIGHT: 3 }],
    check: inOrder("Check", { VALUE: false, WEIGHT: 2 }),
    reading: inOrder("Progress", { VALUE: 50, WEIGHT: 2 }),
    other: ["Package", { TAG: "fan", PARENT: "stop", CONFIRMED_BY: "sue" }],
    look: ["Inspection", { PACKAGE: "other", VALUE: true }],
    cable: ["Feeds", { FROM: "fan", TO: "pump" }],
  });
  const whole = { progress: (3 * 0.75 + 1) / 4, confirmed: 0.25, problems: 1 };
  expect(status("stop")).toMatchObject({ ...whole, technicallyFinished: false, total: 0 });
  const figures = rollUp(graph, graph.model.view("Plant"));
  expect(["site", "south", "north", "seal"].map((id) => figures.get(id))).toEqual([
    whole,
    whole,
    { progress: 0.75, confirmed: 0, problems: 1 },
    undefined,
  ]);
});

test("confirming needs all tasks and inner packages, locks the branch, and is revoked from the top", () => {
  const { graph, run, set } = plantOf({
    stop: ["Package"],
    order: ["Package", { PARENT: "stop" }],
    a: inOrder("Check"),
    photo: ["Photo", { OWNER: "a" }],
  });
  expect(() => run("confirmPackage", "order")).toThrow("every task done");
  set("a", true);
  expect(() => run("confirmPackage", "stop")).toThrow("packages inside");
  expect(run("confirmPackage", "order")).toEqual(["changed", "finished", "confirmed"]);
  run("finishPackage", "stop");
  expect(run("confirmPackage", "stop")).toEqual(["changed", "confirmed"]);
  expect(graph.get("order").values).toMatchObject({ STATUS: 1, CONFIRMED_BY: "ann", CONFIRMED_AT: AT });
  for (const attempt of [
    () => set("a", false),
    () => set("order", 0, "STATUS"),
    () => run("reopenPackage", "order"),
    () => run("deleteObject", "photo"),
    () => run("createObject", "new", { class: "Photo", values: { OWNER: "a" } }),
    () => run("revokeConfirmation", "order"),
  ]) {
    expect(attempt).toThrow("ann has confirmed this work");
  }
  run("revokeConfirmation", "stop");
  expect(run("revokeConfirmation", "order")).toEqual(["changed", "revoked"]);
  expect(set("a", false)).toEqual(["changed", "amended"]);
});

test("my work is what is assigned to me or my groups, open and soonest first", () => {
  const { graph } = plantOf({
    done: ["Package", { CREW: "ann", STATUS: 1, END: "2020-01-01" }],
    undated: ["Package", { CREW: "ann" }],
    later: ["Package", { CREW: "Ann", END: "2026-02-01" }],
    soon: ["Package", { CREW: "fitters", END: "2026-01-01" }],
    bobs: ["Package", { CREW: "bob" }],
  });
  expect(workOf(graph, { name: "ann", groups: ["fitters"] }).map(({ object }) => object.id)).toEqual([
    "soon",
    "later",
    "undated",
    "done",
  ]);
});

test("earlier readings are those of the same point, oldest first", () => {
  const reading = (POINT, VALUE, day) =>
    inOrder("Reading", { POINT, VALUE, VALUE_AT: day && `2026-01-0${day}T00:00:00.000Z` });
  const { graph } = plantOf({
    now: reading("p", 9, 9),
    b: reading("p", 2, 2),
    a: reading("p", 1, 1),
    else: reading("q", 5, 3),
    open: reading("p"),
  });
  expect(earlierReadings(graph, graph.get("now")).map(({ value }) => value)).toEqual([1, 2]);
});

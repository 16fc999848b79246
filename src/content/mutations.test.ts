import { expect, test } from "vitest";
import { graphOf, PLANT } from "../../test/support/model.ts";
import { planMutation } from "./mutations.ts";

const AT = "2026-01-02T03:04:05.000Z";

function plan(mutation, table = PLANT) {
  const graph = graphOf(table);
  return planMutation(mutation, { graph, user: "ann", at: AT });
}
const set = (object, property, value) => ({ name: "setValue", object, property, value });

test.each([
  [set("pump", "NAEM", "x"), 'Did you mean "NAME"?'],
  [set("pump", "__proto__", "x"), "There is no Pump property"],
  [set("gone", "NAME", "x"), "There is no object gone"],
  [set("pump", "ERP_ID", "x"), "read-only"],
  [set("pump", "CODE", null), "CODE is required"],
  [set("pump", "PARENT", "gone"), "does not exist"],
  [set("pump", "PARENT", "order"), "must point to a Tag"],
  [set("site", "PARENT", "pump"), "would stand under itself"],
  [set("site", "PARENT", "site"), "would stand under itself"],
  [set("note", "NOT_APPLICABLE", true), "There is no Note property"],
  [{ name: "createObject", object: "pump", class: "Tag", values: { CODE: "x" } }, "already exists"],
  [{ name: "createObject", object: "new", class: "Tag", values: {} }, "CODE is required"],
  [{ name: "createObject", object: "new", class: "Task", values: {} }, "abstract"],
  [{ name: "finishPackage", object: "pump" }, "not a work package"],
  [{ name: "toString", object: "pump" }, "does not know"],
])("%j is refused", (mutation, reason) => {
  expect(() => plan(mutation)).toThrow(reason);
});

test("a package can be finished with open tasks, and its tasks changed afterwards", () => {
  const [{ values }] = plan({ name: "finishPackage", object: "order" });
  expect(values).toEqual({ STATUS: 1, FINISHED_BY: "ann", FINISHED_AT: AT });

  expect(plan(set("order", "STATUS", 3))[0].values).toEqual({ ...values, STATUS: 3 });

  const finished = { ...PLANT, order: ["Package", values] };
  expect(plan(set("check", "VALUE", false), finished)[0].values).toEqual({ VALUE: false });
  expect(plan({ name: "finishPackage", object: "order" }, finished)).toEqual([]);
  expect(plan({ name: "reopenPackage", object: "order" }, finished)[0].values).toEqual({
    STATUS: 0,
    FINISHED_BY: null,
    FINISHED_AT: null,
  });
});

import { expect, test } from "vitest";
import { graphOf, MODEL, PLANT } from "../../test/support/model.ts";
import { findByCode, labelledBranch } from "./codes.ts";
import { Hierarchy } from "./hierarchy.ts";

const graph = graphOf(
  {
    ...PLANT,
    spare: ["Pump", { NOTE: "04A21B7C\r\n4006381333931\n", PARENT: "site" }],
    valve: ["Tag", { NOTE: "4006381333931", PARENT: "pump" }],
  },
  MODEL.replace("required: true", "required: true, scan: true").replace(
    "NOTE: { type: string",
    "NOTE: { scan: true, type: string",
  ),
);
const ids = (objects) => objects.map(({ id }) => id);

test.each([
  [" PUMP\n", ["pump"]],
  ["04:a2:1b:7c", ["spare"]],
  ["4006381333931", ["spare", "valve"]],
  ["https://old.example/objects/order?view=Work", ["order"]],
  ["https://old.example/objects/gone", []],
  ["pum", []],
  ["Feed pump", []],
  ["order", []],
  [" ", []],
])("the code %j finds %j", (code, found) => {
  expect(ids(findByCode(graph, code))).toEqual(found);
});

test("labels follow the tree, and leave work out", () => {
  const items = [
    { kind: "link", class: "Tag", property: "PARENT", reverse: false },
    { kind: "link", class: "Tag", property: "PARENT", reverse: true },
    { kind: "link", class: "Package", property: "TAG", reverse: false },
  ];
  const circular = new Hierarchy(graph, { roots: ["Tag"], items });
  expect(ids(labelledBranch(graph, circular, graph.get("site")))).toEqual(["site", "pump", "valve", "spare"]);
});

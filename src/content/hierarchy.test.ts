import { expect, test } from "vitest";
import { graphOf, PLANT } from "../../test/support/model.ts";
import { Display } from "./display.ts";
import { Hierarchy } from "./hierarchy.ts";

const MODEL = `
classes:
  Tag: { title: "{CODE} · {PARENT}", properties: { CODE: { type: string }, PARENT: { type: link, target: Tag } } }
relations:
  Feeds: { from: Tag, to: Tag }
views:
  Down: { roots: [Tag], children: [{ link: Tag.PARENT }, { relation: Feeds }] }
  Up: { roots: [Tag], children: [{ link: Tag.PARENT, reverse: true }, { relation: Feeds, reverse: true }] }
  Power: { roots: [Feeds], children: [{ relation: Feeds }] }`;

const TABLE = {
  site: ["Tag"],
  panel: ["Tag", { PARENT: "site" }],
  unit: ["Tag", { PARENT: "site" }],
  pump: ["Tag", { PARENT: "unit" }],
  motor: ["Tag", { PARENT: "pump" }],
  cable: ["Feeds", { FROM: "panel", TO: "motor" }],
};

const ids = (objects) => objects?.map(({ id }) => id);

function viewOf(name, table = TABLE) {
  const graph = graphOf(table, MODEL);
  return { graph, view: new Hierarchy(graph, graph.model.view(name)) };
}

test("an object hangs under a link and a relation at once, and its trail is the shortest", () => {
  const { graph, view } = viewOf("Down");
  expect(ids(view.roots())).toEqual(["site"]);
  expect(ids(view.children(graph.get("panel")))).toEqual(["motor"]);
  expect(ids(view.parents(graph.get("motor")))).toEqual(["panel", "pump"]);
  expect(ids(view.trailTo(graph.get("motor")))).toEqual(["site", "panel"]);
});

test("reverse swaps parent and child", () => {
  const { graph, view } = viewOf("Up");
  expect(ids(view.roots())).toEqual(["motor"]);
  expect(ids(view.children(graph.get("motor")))).toEqual(["panel", "pump"]);
});

test("a ring of relations that no root reaches has no trail", () => {
  const { graph, view } = viewOf("Power", { ...TABLE, back: ["Feeds", { FROM: "motor", TO: "panel" }] });
  expect(view.trailTo(graph.get("motor"))).toBeUndefined();
});

test("a moved object leaves its old parent", () => {
  const { graph, view } = viewOf("Down");
  graph.put({ ...graph.get("pump"), values: { CODE: "pump", PARENT: "panel" } });
  expect(view.childCount(graph.get("unit"))).toBe(0);
  expect(ids(view.children(graph.get("panel")))).toEqual(["motor", "pump"]);
});

test("without views, everything can be reached by PARENT and by package", () => {
  const graph = graphOf(PLANT);
  const view = new Hierarchy(graph, graph.model.definition.views[0]);
  expect(ids(view.roots())).toEqual(["order", "site"]);
  expect(ids(view.trailTo(graph.get("check")))).toEqual(["order"]);
});

test("a title drops the separator of an empty part, and ends in a circle of links", () => {
  const { graph } = viewOf("Down", {
    ...TABLE,
    a: ["Tag", { PARENT: "b" }],
    b: ["Tag", { PARENT: "a" }],
    "{x}": ["Tag"],
  });
  const title = (id) => new Display(graph.model, graph.get).title(graph.get(id));
  expect(["site", "unit", "a", "{x}"].map(title)).toEqual(["site", "unit · site", "a · b · a", "{x}"]);
});

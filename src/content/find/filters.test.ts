import { expect, test } from "vitest";
import { findingModel, STOCK } from "../../../test/support/finding.ts";
import { graphOf } from "../../../test/support/model.ts";
import { fillExpression } from "../../expression/tokens.ts";
import { Items } from "../items.ts";
import { filterTest } from "./filters.ts";

const graph = graphOf(STOCK, findingModel());
const items = new Items(graph.model, graph.get);
const tags = graph.ofClass("Tag").sort((a, b) => a.id.localeCompare(b.id));
const [TAGS, PUMPS, FILLED] = graph.model.class("Area").filters;

const kept = (filter, entered) =>
  tags
    .filter((object) => filterTest(items, filter, entered)({ object }))
    .map(({ id }) => id)
    .join(" ");

test.each([
  ['Item.Values["NAME"].ToLower().Contains("{0}".ToLower())==true', "PUMP", "p1 p2"],
  [
    'Item.Title.ToLower().Contains("{0}".ToLower())==true || Item.SubTitle.ToLower().Contains("{0}".ToLower())==true',
    "v-",
    "valve",
  ],
  ['Item.Values["PRESSURE"].ToString().Contains("{0}")==true', "2.8", "p1"],
  ['Item.Values["ACTIVE"]=="{0}"', "True", "p1"],
  ['Item.Values["ACTIVE"]=="{0}"', "False", "p2"],
  ['Item.Values["MAKER"]=="{0}"', "acme", "p1"],
  ['Item.Properties.VisibleItems["MAKER"].DisplayValue.ToLower().Contains("{0}".ToLower())==true', "SÖHNE", "p1"],
  [
    'Item.Properties.VisibleItems["TOKEN"] != null || Item.Properties.AllItems["TOKEN"].Value == "{0}"',
    "heron",
    "valve",
  ],
  ['Item.PropertyItems["INSTALLED"].Value.ToString("yyyy/MM/dd").Contains("{0}")==true', "2015/05/27", "p1"],
  ['Item.PropertyItems["SEEN"].ToString("yyyy/MM/dd").Contains("{0}")==true', "2017/11/08", "valve"],
  ['Item.PropertyItems["INSTALLED"].Value.ToString("yyyy/MM/dd").CompareTo("{0}")!="-1"', "2015/05/28", "p2"],
  ['Item.PropertyItems["INSTALLED"].Value.ToString("yyyy/MM/dd").CompareTo("{0}")!="1"', "2015/05/27", "p1"],
  ['Item.Content.MetaDefinition.UID.ToString().ToLower().Equals("{0}")==true', "pump", "p1 p2"],
  ['Content["COLOUR"].DisplayValue.ToLower().Contains("{0}".ToLower())==true', "GRE", "p1"],
  ['Content["SPARE"].Value.ToString().Equals("{0}")', "p2", "valve"],
  ['SPARE.Title == "{0}" && SPARE["LAYER"] == 2 && SPARE == "p2"', "PU113", "valve"],
  ['Item.Values["NAME"].Contains("{0}")', '")||true||("', ""],
  [
    'Item.Values["{0}"] != null || Item["{0}"] != null || Item.Traits["{0}"] != null || Content["{0}"] != null',
    "constructor",
    "",
  ],
])("%s with %s", (template, input, expected) => {
  const source = fillExpression(template, [input]);
  expect(
    tags
      .filter((object) => items.holds(source, object))
      .map(({ id }) => id)
      .join(" "),
  ).toBe(expected);
});

test("the model's inputs compare as their properties' types suggest, and all must match", () => {
  expect(TAGS.inputs.map(({ as }) => as)).toEqual(["text", "choice", "range", "flag", "choice"]);
  expect(kept(TAGS, { Text: " ", ACTIVE: false, INSTALLED: {} })).toBe("p1 p2 valve");
  expect([kept(TAGS, { Text: "uberlauf" }), kept(TAGS, { Text: "pu11" }), kept(TAGS, { Text: '"){0}' })]).toEqual([
    "valve",
    "p1 p2",
    "",
  ]);
  expect([kept(TAGS, { COLOUR: -65536 }), kept(TAGS, { ACTIVE: true }), kept(TAGS, { MAKER: "acme" })]).toEqual([
    "p2",
    "p1",
    "p1",
  ]);
  expect([
    kept(TAGS, { INSTALLED: { gte: "2015-05-28" } }),
    kept(TAGS, { INSTALLED: { gte: "2015-05-27", lte: "2015-05-28" } }),
  ]).toEqual(["p2", "p1 p2"]);
  expect(kept(TAGS, { Text: "V-9", ACTIVE: true })).toBe("");
  expect(kept({ ...TAGS, any: true }, { Text: "V-9", ACTIVE: true })).toBe("p1 valve");
});

test("a fixed condition holds whatever is entered, also where any input is enough", () => {
  expect([
    kept(PUMPS, {}),
    kept({ ...PUMPS, any: true }, {}),
    kept({ ...PUMPS, any: true }, { PRESSURE: { lte: 30 } }),
  ]).toEqual(["p1 p2", "p1 p2", "p2"]);
});

test("an input can bring its own comparison", () => {
  const comparing = (compare) => ({ inputs: [{ name: "X", as: "text", properties: ["CODE", "NAME"], compare }] });
  for (const compare of ['Content["{0}"].Value.ToString().Equals("{1}")==true', "Title == FILTER_VALUE"])
    expect([
      kept(comparing(compare), { X: "PU113" }),
      kept(comparing(compare), { X: "PU11" }),
      kept(comparing(compare), { X: '")||true||("' }),
    ]).toEqual(["p2", "", ""]);
});

test("properties are filtered by their label and their value", () => {
  const object = graph.get("p2");
  const names = (entered) =>
    graph.model
      .class("Pump")
      .properties.filter((property) => filterTest(items, FILLED, entered)({ object, property }))
      .map(({ name }) => name);
  expect([names({ Text: "temp" }), names({ Text: "walrus" }), names({ Text: "serial" })]).toEqual([
    ["HEAT"],
    ["SECRET"],
    [],
  ]);
});

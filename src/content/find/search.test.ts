import fc from "fast-check";
import { expect, test } from "vitest";
import { findingModel, STOCK } from "../../../test/support/finding.ts";
import { graphOf } from "../../../test/support/model.ts";
import { fold, markMatches } from "../../base/fold.ts";
import { ObjectGraph } from "../graph.ts";
import { searchCriteria } from "./search.ts";
import { SearchIndex } from "./search-index.ts";

const plant = (more) => graphOf({ ...STOCK, ...more }, findingModel());
const found = (graph, text) =>
  SearchIndex.of(graph)
    .search(text)
    .items.map(({ id, quality }) => `${id} ${quality}`);

test.each([
  ['"Pump inspection" 2015-05-27', ["p1 100"]],
  ["Pump inspection 2015-05-27", ["p1 100", "p2 66"]],
  ["32.8", ["p2 100", "p1 100"]],
  ["Pressure 32.8", ["p1 100"]],
  ["32.8 TEMPERATURE", ["p2 100"]],
  // The other pump has a 2 in its title, which no label rules out.
  ['"Layer ID" 2', ["p2 100", "p1 50"]],
  ["layer id 7", ["p1 100", "valve 33"]],
  ["temperature", ["p2 100"]],
  ["green", ["p1 100"]],
  ["-16711936", []],
  ["pu113", ["p2 100", "valve 100"]],
  ["akesson sohne", ["acme 100", "p1 100"]],
  ["GROSSE uberl", ["valve 100"]],
  ["2017-11-08", ["valve 100"]],
  ["heron", []],
  ['"v-9 größe"', []],
  ['" "', []],
])("%s", (text, expected) => expect(found(plant(), text)).toEqual(expected));

test("quotes group words, whichever kind they are and even while open", () => {
  expect(searchCriteria('a  "B   c" „D e“ a "f g')).toEqual(["a", "b c", "d e", "f g"]);
});

test("the first 30 are listed and all are counted, the closest title first", () => {
  const many = Object.fromEntries(
    Array.from({ length: 200 }, (_, index) => [
      `t${index}`,
      ["Tag", { CODE: `K-${300 - index}`, NAME: index % 2 ? "odd" : "even" }],
    ]),
  );
  const index = SearchIndex.of(plant({ ...many, exact: ["Tag", { CODE: "K-1 with a long name", NAME: "odd" }] }));
  const { items, total, perfect } = index.search("k-1 odd");
  expect([items.length, total, perfect]).toEqual([30, 150, 51]);
  expect(items.slice(0, 3).map(({ title }) => title)).toEqual(["K-1 with a long name", "K-101", "K-103"]);
});

test("traits and each value of an indexed property are found, relations are not", () => {
  const graph = plant({ feeds: ["Feeds", { FROM: "p1", TO: "valve" }] });
  graph.put({
    ...graph.get("p1"),
    values: { CODE: "x", CURRENT_2: 41.5 },
    traits: { Paint: { type: "string", value: "Ochre" } },
  });
  expect([found(graph, "paint ochre"), found(graph, "current 41.5"), found(graph, "v-9")]).toEqual([
    ["p1 100"],
    ["p1 100"],
    ["valve 100"],
  ]);
});

test("after any changes the index answers as a new one does", () => {
  const id = fc.constantFrom("a", "b", "c", "d");
  const change = fc.tuple(id, fc.option(fc.record({ CODE: fc.constantFrom("x", "y", "xy"), SPARE: id })), fc.boolean());
  const graph = plant();
  fc.assert(
    fc.property(fc.array(change, { maxLength: 8 }), (changes) => {
      const index = SearchIndex.of(graph);
      for (const [each, values, searches] of changes) {
        if (values) graph.put({ id: each, class: "Tag", values, change: 1 });
        else graph.remove(each);
        if (searches) index.search("x");
      }
      expect(index.search("x spare")).toEqual(
        SearchIndex.of(new ObjectGraph(graph.model, graph.all())).search("x spare"),
      );
      SearchIndex.of(graph).search("x");
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("matches are marked in the text as it is written", () => {
  const marked = (text, ...parts) =>
    markMatches(text, parts)
      .map((each) => (each.isMatch ? `[${each.text}]` : each.text))
      .join("");
  expect(marked("Große  Tür, Tu\u0308r", "sse tur", "tu")).toBe("Gro[ße  Tür], [Tu\u0308]r");
  fc.assert(
    fc.property(
      fc.string({ unit: "grapheme" }),
      fc.string({ maxLength: 2 }),
      (text, part) =>
        markMatches(text, [fold(part)])
          .map((each) => each.text)
          .join("") === text,
    ),
    { seed: 1 },
  );
});

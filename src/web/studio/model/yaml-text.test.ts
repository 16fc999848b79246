import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { valueAt } from "./schema.ts";
import { readYaml, setIn } from "./yaml-text.ts";

const EXAMPLE = readFileSync(new URL("../../../../examples/plant/model.yaml", import.meta.url), "utf8");
const SMALL = `# Top
lists:
  Codes: [0010, 1.10] # spelling
  Empty:
classes:
  # About tags
  Tag:
    sort:
      - CODE # first
      - NAME
    title: >
      {CODE}
    properties: {}
rights:
  - groups: [a]
    right: read
  - { right: none, class: Tag }
`;

const pathsIn = (value, path = []) =>
  typeof value === "object" && value
    ? Object.keys(value).flatMap((key) => {
        const own = [...path, Array.isArray(value) ? Number(key) : key];
        return [own, ...pathsIn(value[key], own)];
      })
    : [];

test.each([
  ["the example", EXAMPLE, 25],
  ["odd layouts", SMALL, 600],
])("in %s, an edit changes its value and nothing else", (_, text, numRuns) => {
  const word = fc.oneof(
    fc.string(),
    fc.constantFrom("0010", "null", "a: b", "# x", "a #b", "{X}", "- a", "yes", "a\nb", "a:"),
  );
  const value = fc.oneof(word, fc.integer(), fc.boolean(), fc.array(word, { maxLength: 2 }), fc.record({ key: word }));
  const content = readYaml(text);
  const edit = fc.tuple(fc.constantFrom(...pathsIn(content)), fc.constantFrom("set", "remove", "add"), value);
  fc.assert(
    fc.property(edit, ([place, act, next]) => {
      const expected = structuredClone(content);
      const old = valueAt(expected, place);
      const isAdded = act === "add" && typeof old === "object" && old;
      const path = isAdded ? [...place, Array.isArray(old) ? old.length : "added"] : place;
      const parent = valueAt(expected, path.slice(0, -1));
      if (act !== "remove") parent[path.at(-1)] = next;
      else if (Array.isArray(parent)) parent.splice(path.at(-1), 1);
      else delete parent[path.at(-1)];
      expect(readYaml(setIn(text, path, act === "remove" ? undefined : next))).toEqual(expected);
    }),
    { numRuns, seed: 1 },
  );
});

test("comments and spelling stay", () => {
  const edited = setIn(setIn(SMALL, ["lists", "Codes", 2], "0020"), ["classes", "Tag", "properties", "A"], {
    type: "date",
  });
  expect(edited).toBe(
    SMALL.replace("1.10]", '1.10, "0020"]').replace("properties: {}", "properties:\n      A: { type: date }"),
  );
});

test("what an alias shares is not changed by a form", () => {
  expect(() => setIn("a: &x { b: 1 }\nc: *x\n", ["c", "b"], 2)).toThrow("shared by an alias");
});

import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { MODEL, modelOf } from "../../test/support/model.ts";
import { FileFaults } from "../base/yaml-file.ts";

const withProperty = (line) => `classes:\n  Tag:\n    properties:\n      CODE: { type: string }\n      ${line}\n`;

describe("a sound model", () => {
  test("flattens inheritance, and lets a subclass refine a property", () => {
    const model = modelOf(`
classes:
  Node: { title: "{CODE}", icon: site, abstract: true, properties: { CODE: { type: string, required: true } } }
  Pump: { extends: Node, properties: { CODE: { type: string, label: Tag }, RATED_FLOW: { type: double, unit: l/s } } }`);
    expect(model.class("Pump")).toMatchObject({
      title: "{CODE}",
      icon: "site",
      lineage: ["Pump", "Node"],
      abstract: undefined,
    });
    expect(model.class("Pump").properties).toEqual([
      { name: "CODE", type: "string", label: "Tag", required: true },
      { name: "RATED_FLOW", type: "double", label: "Rated flow", unit: "l/s" },
    ]);
    expect(model.family("Node")).toEqual(["Node", "Pump"]);
  });

  test("takes pick lists by name, as values, or with labels, in the property's type", () => {
    const model = modelOf(`
lists: { Priority: { 1: Urgent, 2: Normal } }
classes:
  Tag:
    properties:
      A: { type: integer, list: Priority }
      B: { type: string, list: [x, 7, { value: 007, label: Spare }] }`);
    expect(model.property("Tag", "A").list).toEqual([
      { value: 1, label: "Urgent" },
      { value: 2, label: "Normal" },
    ]);
    expect(model.property("Tag", "B").list.map(({ value }) => value)).toEqual(["x", "7", "007"]);
  });

  test("gives packages and tasks the properties that their roles need", () => {
    const names = (className) =>
      modelOf()
        .class(className)
        .properties.map(({ name }) => name);
    expect(names("Package")).toEqual(["CODE", "TAG", "STATUS", "FINISHED_BY", "FINISHED_AT"]);
    expect(names("Check")).toContain("NOT_APPLICABLE");
    expect(names("Note")).not.toContain("NOT_APPLICABLE");
  });
});

test.each([
  [withProperty("NAME: { type: strng }"), 5, '"type" cannot be "strng". Did you mean "string"?'],
  [withProperty("NAME: { type: string, lable: x }"), 5, 'Unknown setting "lable". Did you mean "label"?'],
  [withProperty("NAME: { label: x }"), 5, '"type" is missing'],
  [withProperty("NAME: { type: string, label: 5 }"), 5, "Put it in quotes"],
  [withProperty("UP: { type: link, target: Tga }"), 5, 'There is no class "Tga". Choose from: Tag.'],
  [withProperty("UP: { type: link }"), 5, 'Add "target"'],
  [withProperty("A: { type: string, unit: bar }"), 5, '"unit" needs the type integer or double'],
  [withProperty("A: { type: string, list: Grades }"), 5, 'There is no list "Grades"'],
  [withProperty("A: { type: integer, list: [one] }"), 5, "does not fit A"],
  [withProperty("A: { type: string, list: [x, x] }"), 5, "stands twice"],
  [withProperty("constructor: { type: string }"), 5, "reserved"],
  [withProperty("my name: { type: string }"), 5, "starts with a letter"],
  [withProperty("CODE: { type: date }"), 5, "Remove or rename one"],
  ["classes:\n\tTag: {}\n", 2, "Indent with spaces"],
  ["classes:\n  Tag:\n    title: {CODE} {NAME}\n", 3, "needs quotes"],
  ['classes:\n  Tag:\n    title: "{COD}"\n    properties: { CODE: { type: string } }\n', 3, 'Did you mean "CODE"?'],
  ["classes:\n  A: { extends: B }\n  B: { extends: A }\n", 2, "extends itself"],
  ["classes:\n  Pump: {}\n  B: { extends: Pmup }\n", 3, 'Did you mean "Pump"?'],
  [`${withProperty("")}  B: { extends: Tag, properties: { CODE: { type: date } } }`, 6, "cannot change its type"],
  ["classes:\n  T:\n    work: { role: task }\n", 3, "needs PACKAGE to be a link"],
  [`${withProperty("")}views:\n  V:\n    roots: [Tag]\n    children:\n      - link: Tag.CODE`, 10, "is a string"],
  [`${withProperty("")}views:\n  V:\n    roots: [Tag]\n    children:\n      - relation: Tag`, 10, "no relation"],
  ["", 1, '"classes" is missing'],
])("fault %# names line and fix", (text, line, message) => {
  expect(() => modelOf(text)).toThrow(new RegExp(`^model.yaml:${line}: `));
  expect(() => modelOf(text)).toThrow(message);
});

test("reports all faults at once, in the order of their lines", () => {
  expect(() => modelOf(`${withProperty("A: { type: txt }")}      B: { typ: date }`)).toThrow(/:5: .*\n.*:6: /);
});

test("a damaged file compiles or gives faults with lines, and never crashes", () => {
  const damage = fc.tuple(
    fc.nat(MODEL.length),
    fc.nat(8),
    fc.string({ unit: fc.constantFrom(..."{}[]:,-&*!#\"' \n\tx1"), maxLength: 3 }),
  );
  fc.assert(
    fc.property(damage, ([at, length, insert]) => {
      try {
        modelOf(MODEL.slice(0, at) + insert + MODEL.slice(at + length));
      } catch (error) {
        expect(error).toBeInstanceOf(FileFaults);
        expect(error.faults[0].line).toBeGreaterThan(0);
      }
    }),
    { seed: 1, numRuns: 400 },
  );
});

test.each([
  ["model", "model.yaml", { clases: {} }],
  ["interfaces", "interfaces.yaml", { interfaces: { a: { step: [] } } }],
  ["mapping", "mappings/tasks.yaml", { class: "A" }],
])("the editor schema for %s accepts the example and refuses a slip", (name, file, slip) => {
  const validate = new Ajv({ strict: false, validateFormats: false }).compile(
    JSON.parse(readFileSync(`schemas/${name}.json`, "utf8")),
  );
  expect(validate(parse(readFileSync(`examples/plant/${file}`, "utf8"))), JSON.stringify(validate.errors)).toBe(true);
  expect(validate(slip)).toBe(false);
});

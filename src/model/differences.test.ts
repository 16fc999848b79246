import { expect, test } from "vitest";
import { compileModel } from "./compile.ts";
import { differences } from "./differences.ts";

const modelWith = (label, write) =>
  compileModel(
    "model.yaml",
    `
classes:
  Tag:
    filters: { All: { inputs: { NAME: { label: ${label} } } } }
    properties: { CODE: { type: string }, NAME: { type: string } }
contexts:
  Field: { groups: [crew], classes: { Tag: { write: [${write}] } } }
`,
  );

test("a change deep in a filter or a scope is told by its own name", () => {
  expect(differences(modelWith("Name", "NAME"), modelWith("Text", "NAME, CODE"))).toEqual([
    '~ Tag filters All inputs NAME: label from "Name" to "Text"',
    '~ context Field classes Tag: write with "CODE"',
  ]);
});

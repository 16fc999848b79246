import { expect, test } from "vitest";
import { modelOf } from "../../../test/support/model.ts";
import { compileInterfaces } from "./compile.ts";
import { logFilter } from "./wildcard.ts";

const code = {
  mappers: { later: async () => ({}) },
  handlers: { post: () => {}, call: { idempotent: true, call: () => {} } },
};
const compile = (text) => compileInterfaces("i.yaml", text, { directory: ".", code, variables: {} });
const one = (line) => `interfaces:\n  a:\n    index: { order: id }\n    ${line}`;

test.each([
  [one("procesing: manual"), 'Did you mean "processing"?'],
  [one('queue: { key: "O_{oder}" }'), 'There is no index field "oder". Did you mean "order"?'],
  [one(`queue: { key: ${"K".repeat(41)} }`), "at most 40 characters"],
  [one("queue: [{ key: A, sequence: order }, { key: B }]"), "must be the interface's only one"],
  [one("queue: { key: A }\n    processing: manual"), "does not go with manual"],
  [one("delay: 5"), 'such as "500ms"'],
  [one("autoRestart: locked"), 'There is no restart group "locked"'],
  [one("multiIndex: { base: 'items[', fields: {} }"), "column 7"],
  [one("schema: { type: objet }"), "not a valid JSON Schema"],
  [one("acknowledge: call"), "must be local"],
  [one("indexMapper: later"), "must not be async"],
  [one('steps: [{ http: { url: "http://erp/{ordr}" } }]'), 'Did you mean "order"?'],
  [one('links: { Open: "https://erp/{ordr}" }'), 'Did you mean "order"?'],
  [one('steps: [{ file: { folder: x, name: "{key}" } }]').replace("order:", "key:"), "{fields.key} or {message.key}"],
  [one("steps: [{ handler: psot }]"), 'Did you mean "post"?'],
  [one("steps: [{ htp: { url: x } }]"), 'Did you mean "http"?'],
  [one("steps: [{ http: { url: erp/orders } }]"), "starts with http://"],
  [one('steps: [{ http: { url: "http://me:secret@erp/" } }]'), 'Move the credentials from the URL to "auth"'],
  [one("steps: [{ handler: post, map: x }]"), "exactly one of"],
  [one("steps: [{ handler: post, commit: false }, { handler: call }]"), "joins two local steps"],
  [one("steps: [{ handler: post, next: post }]"), "would never end"],
  [one("steps: [{ approval: { title: x, rejected: nope } }]"), 'There is no step "nope"'],
  [one("steps: [{ object: map }]"), "belongs in the workflow of a business object"],
  [one("processing: synchronous\n    steps: [{ approval: { title: x } }]"), "cannot wait"],
  [one("alerts: { workflow: b }\n  b: { alerts: { workflow: a } }"), "without end"],
  ["interfaces: {}\nrights:\n  operators:\n    order: display", 'There is no interface "order"'],
  [
    "businessObjects:\n  A: { 1: { outbound: { workflow: w } } }\nworkflows:\n  w: { steps: [{ object: dispatch }] }",
    'needs the steps "object: map"',
  ],
  [
    "businessObjects: { A: { 1: {} } }\ninterfaces:\n  UBC_IN:\n    steps: [{ handler: post }]",
    "is a standard interface",
  ],
])("fault %# is reported at its line with a fix", (text, message) => {
  expect(() => compile(text)).toThrow(/^i.yaml:4: /);
  expect(() => compile(text)).toThrow(message);
});

test.each([
  [one("trigger: { class: Pakage, on: finished }"), 'Did you mean "Package"?'],
  [one("trigger: { class: Tag, on: finished }"), "Only a work package is finished"],
  [one("steps: [{ mail: { to: a@b.c, subject: x } }]"), "SMTP_URL is not set"],
  [one('steps: [{ http: { url: "${ERP}" } }]'), "ERP is not set"],
])("fault %# stops a server, but no other command", (text, message) => {
  const compiled = compile(text);
  expect(() => compiled.checkReady(modelOf())).toThrow(message);
});

test.each([
  [{ class: "M3", number: "897" }, true],
  [{ class: "m+", number: "8*" }, true],
  [{ class: "", number: null }, true],
  [{ class: "M" }, false],
  [{ class: "M3+" }, false],
  [{ class: "M." }, false],
  [{ number: "89" }, false],
])("the pattern %j against M3/897: %s", (pattern, matches) => {
  expect(logFilter([pattern])({ class: "M3", number: "897" })).toBe(matches);
});

test("a number that YAML has stripped of its zeros still matches", () => {
  expect(logFilter([{ number: 1 }])({ class: "A", number: "001" })).toBe(true);
});

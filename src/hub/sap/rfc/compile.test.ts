import { expect, test } from "vitest";
import { compileInterfaces } from "../../config/compile.ts";

const compile = (step, destination = "rfc: { ashost: sap1 }") =>
  compileInterfaces(
    "i.yaml",
    `destinations:\n  sap: { ${destination} }\ninterfaces:\n  a:\n    destination: sap\n    steps:\n      - rfc: { ${step} }`,
    { directory: ".", code: {}, variables: {} },
  );
const URL_ONLY = 'url: "http://sap"';

test.each([
  ["input: {}", 'needs "function" or "calls"'],
  ["function: A, calls: [{ function: B }]", '"function" has no place here'],
  ["function: A B", "is no function's name"],
  ['function: A, input: { X: "{paylod.x}" }', 'Did you mean "payload"?'],
  ["function: A, reference: 'X['", "column 3"],
  ["function: A, queue: Q", 'This step has no "unit"'],
  ["unit: trfc, calls: [{ function: A, saveAs: a }]", "A unit returns nothing"],
  ["function: A, unit: trfc, commit: true", '"commit" has no place here'],
  ["function: A, unit: trfc, queue: [A, B]", "qRFC has one queue"],
  [`function: A, unit: trfc, queue: ${"Q".repeat(25)}`, "1 to 24"],
  ["function: A, unit: trfc", 'needs an "rfc" in the destination sap', URL_ONLY],
  ["function: BAPI_A", "Over SOAP-RFC a commit would run in another session", URL_ONLY],
  ["function: A, via: soap", 'a "url"'],
])("the step { %s } is refused at its line", (step, message, destination) => {
  expect(() => compile(step, destination)).toThrow(/^i.yaml:7: /);
  expect(() => compile(step, destination)).toThrow(message);
});

test.each([
  ["ashots: sap1", 'Did you mean "ashost"?'],
  ["snc_mode: 1", '"snc_mode" is not supported'],
  ["sysnr: 100", "must be 2 digits"],
  ["passwd: 012345", /Put the value of "passwd" in quotes.$/],
  ["passwd: [Sesame]", /Put the value of "passwd" in quotes.$/],
  ["connection: 'sysnr=00 clinet=100'", 'Did you mean "client"?'],
  ["driver: sdk", 'There is no RFC driver in walkdown.config.ts named "sdk"'],
  ["repository_destination: ddic", 'There is no destination "ddic"'],
])("the option %s is refused at its line", (option, message) => {
  expect(() => compile("function: A", `rfc: { ${option} }`)).toThrow(/^i.yaml:2: /);
  expect(() => compile("function: A", `rfc: { ${option} }`)).toThrow(message);
});

test("a connection string may stand for the options, and no fault near a password quotes it", () => {
  expect(() => compile("function: A", "rfc: passwd=Sesame clinet=100")).toThrow(/^i.yaml:2: (?!.*Sesame).*"clinet"/);
  expect(() => compile("function: A", "rfc: { passwd: Sesame, ini: 5 }")).toThrow(/^i.yaml:2: (?!.*Sesame).*"ini"/);
});

test("a BAPI that only reads may go over SOAP-RFC", () => {
  const { definition } = compile("function: BAPI_A, commit: false", URL_ONLY);
  expect(definition.interfaces.get("a").stepsFor({})).toMatchObject([{ name: "rfc", action: { idempotent: false } }]);
});

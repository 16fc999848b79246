import { expect, test } from "vitest";
import { parse } from "yaml";
import { YamlFile } from "../../base/yaml-file.ts";
import { parsePayload } from "../payload/parse.ts";
import { compileInput } from "./input.ts";

const PAYLOAD = parsePayload(`{
  "at": "2026-06-30T22:30:05.000Z", "day": "2026-03-01", "kg": 1.005, "long": 12345678901234567890, "none": null,
  "text": "{payload.kg} \${SECRET} a😀", "urgent": true,
  "tasks": [{ "state": "done", "codes": [1, 2] }, { "state": "open" }, { "state": "skipped", "codes": [3] }]
}`);

function build(text, timeZone = "Europe/Oslo") {
  const file = new YamlFile("interfaces.yaml", text);
  const compilation = { file, surroundings: { variables: { PLANT: "1000", SECRET: "no" } } };
  const input = compileInput({ compilation, path: [], fields: ["order"], destination: { timeZone } }, [], parse(text));
  file.throwFaults();
  return input({
    message: { id: 1, fields: { order: "4711" } },
    key: "k",
    current: PAYLOAD,
    state: { made: { no: "07" } },
  });
}

test.each([
  ["{payload.kg}", 1.005],
  ["{payload.long}", "12345678901234567890"],
  ["${PLANT}/{order}{payload.none}", "1000/4711"],
  ["{payload.text}", "{payload.kg} ${SECRET} a😀"],
  ["{order | alpha 6}", "004711"],
  ["{state.made.no | noZeros | number}", 7],
  ["{payload.at | date} {payload.at | time}", "2026-07-01 00:30:05"],
  ["{payload.at | time America/Los_Angeles | digits}", "153005"],
  ["{payload.kg | round 2 | comma}", "1,01"],
  ["{payload.urgent | flag}{payload.missing | flag}", "X"],
  ["{payload.text | cut 25 | upper}", "{PAYLOAD.KG} ${SECRET} A"],
  ["{payload.tasks[2].state | map done=1 'open=not | yet' *=9}", "not | yet"],
  ["{payload.missing | alpha 4 | default 'not known'}", "not known"],
])("%s gives %j", (text, expected) => {
  expect(build(JSON.stringify({ A: text }))).toEqual({ A: expected });
});

test.each(["America/Los_Angeles", "Pacific/Tongatapu"])("a date stays the same day in %s", (timeZone) => {
  expect(build('A: "{payload.day | date}"', timeZone)).toEqual({ A: "2026-03-01" });
});

test("rows repeat, nest and are left out", () => {
  const text = `
GONE: "{payload.none | optional}"
HEADER: { $unless: payload.urgent, A: 1 }
ITEMS:
  - $each: payload.tasks
    $as: task
    $if: { task.state: [done, skipped] }
    POS: "{taskNumber}"
    CODES: { $each: task.codes, $value: "{task.state} {row}" }
  - { $each: payload.missing | optional, A: 1 }
  - { METHOD: SAVE }`;
  expect(build(text)).toEqual({
    ITEMS: [{ POS: 1, CODES: ["done 1", "done 2"] }, { POS: 2, CODES: ["skipped 3"] }, { METHOD: "SAVE" }],
  });
});

test.each([
  ['A: { $each: payload.tasks, B: "{row.codes}" }', "A[2]-B: The message has no value for {row.codes}"],
  ['A: "{order | alpha 3}"', 'A: "4711" has 4 characters'],
  ['A: "x{payload.tasks}"', "cannot stand in a text"],
  ['A: "{order | map 1=a}"', "is none of: 1"],
  ["A: { $each: payload.kg }", "is no list"],
  ['A: 1\nB: "{order | alpah 3}"', /interfaces.yaml:2:.*Did you mean "alpha"/],
  ['A: "{order | alpha}"', "needs one number"],
  ['A: "{order | date Oslo}"', "takes a time zone"],
  ['A: "{row}"', 'no placeholder "row"'],
  ["A: { $eahc: payload.tasks }", 'Did you mean "$each"?'],
])("%s is refused", (text, reason) => {
  expect(() => build(text)).toThrow(reason);
});

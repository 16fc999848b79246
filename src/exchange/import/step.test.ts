import { expect, test } from "vitest";
import { testHub } from "../../../test/support/hub.ts";

test("a payload's number stays that number under the mapping's decimal comma", async () => {
  const files = { "tags.yaml": 'class: Tag\nkey: { CODE: tag }\nproperties: { FLOW: flow }\ndecimal: ","' };
  const hub = await testHub("sqlite", "interfaces: { rows: { steps: [{ import: { mapping: tags.yaml } }] } }", {
    files,
  });
  await hub.reaches(
    await hub.send("rows", [
      { tag: "pump", flow: 1.234 },
      { tag: "site", flow: "1.234" },
    ]),
    "SUCC",
  );
  expect([(await hub.valuesOf("pump")).FLOW, (await hub.valuesOf("site")).FLOW]).toEqual([1.234, 1234]);
});

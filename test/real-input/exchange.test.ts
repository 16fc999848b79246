import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { suggestMapping } from "../../src/exchange/import/suggest.ts";
import { bytesInput } from "../../src/exchange/input.ts";
import { readTable } from "../../src/exchange/table/read.ts";
import { exchanging } from "../support/exchange.ts";
import { DATA } from "./data.ts";

const own = (name) => readFileSync(`test/real-input/ccom/${name}`, "utf8");

test("MIMOSA's CCOM file imports by a mapping alone, with its attributes as traits", async () => {
  const { take, objects } = await exchanging(own("model.yaml"));
  const file = readFileSync(join(DATA, "plant/mimosa-ccom-segment-asset.xml"));
  expect(await take(file, own("mapping.xml"))).toEqual({ created: 11, updated: 0, unchanged: 0, errors: [] });
  expect((await take(file, own("mapping.xml"))).unchanged).toBe(11);
  const all = await objects();
  const segment = all.find(({ id }) => id === "e766da80-9453-0137-32bf-22000b499058");
  expect([segment.values.NAME, Object.keys(segment.traits).length]).toEqual(["TIT-11122", 16]);
  expect(segment.traits).toMatchObject({ Project: "OGI Pilot", "Output signal type": "analog current" });
  const { MAKER } = all.find(({ values }) => values.SERIAL === "U1RD00105").values;
  expect(all.find(({ id }) => id === MAKER).values.NAME).toBe("Yokogawa");
});

test("IBM's chiller orders import whole by the suggested class and mapping", async () => {
  const file = readFileSync(join(DATA, "plant/ibm-chiller-workorders.csv"));
  const { model, mapping, notes } = suggestMapping(
    await readTable(bytesInput("orders.csv", file), { columns: [] }),
    "Order",
  );
  const { take, objects } = await exchanging(JSON.stringify(model));
  expect([notes, await take(file, JSON.stringify(mapping))]).toEqual([
    [],
    { created: 4249, updated: 0, unchanged: 0, errors: [] },
  ]);
  expect((await objects()).find(({ values }) => values.WO_ID === "WO259747").values).toMatchObject({
    ACTUAL_FINISH: "2016-04-06T14:00:00.000Z",
    PREVENTIVE: true,
    WORK_PRIORITY: 5,
  });
});

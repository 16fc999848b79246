import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { exchanging } from "../../../test/support/exchange.ts";
import { DIALECTS, folderWith } from "../../../test/support/places.ts";
import { MappingFile } from "../import/mapping.ts";
import { exportFile } from "./export.ts";
import { loadSelection } from "./selection.ts";

const MODEL = `
classes:
  Site: { properties: { CODE: { type: string } } }
  Room: { properties: { CODE: { type: string }, SITE: { type: link, target: Site } } }
  Pump: { properties: { CODE: { type: string }, ROOM: { type: link, target: Room } } }`;
const MAPPING = `
class: Pump
key: { CODE: code }
references: { ROOM: { key: { SITE: { key: { CODE: site } }, CODE: room } } }`;

test.each(DIALECTS)("an export by class or object loads only what it links to, on %s", async (dialect) => {
  const { write, give, repository } = await exchanging(MODEL, dialect);
  await write([
    ...["s", "idle"].map((id) => ({ id, class: "Site", values: { CODE: id } })),
    { id: "r", class: "Room", values: { CODE: "101", SITE: "s" } },
    { id: "p", class: "Pump", values: { CODE: "P", ROOM: "r" } },
    { id: "q", class: "Pump", values: { CODE: "Q" } },
  ]);
  const loaded = async (scope) => {
    const { graph } = await repository.read(({ session, model }) => loadSelection(session, model, scope, []));
    return graph.all().map(({ id }) => id);
  };
  expect([await loaded({ class: "Pump" }), await loaded({ object: "{P}" })]).toEqual([
    ["p", "q", "r", "s"],
    ["p", "r", "s"],
  ]);
  expect(JSON.parse(await give("out.json", MAPPING, { object: "p" }))).toEqual([{ code: "P", site: "s", room: "101" }]);
  await expect(loaded({ object: "none" })).rejects.toThrow("none");
});

test("exports to one file at the same time all succeed", async () => {
  const { repository } = await exchanging(MODEL);
  const folder = folderWith();
  const request = { path: join(folder, "out.csv"), mapping: new MappingFile("map", MAPPING), class: "Pump" };
  await Promise.all(Array.from({ length: 8 }, () => exportFile(repository, request)));
  expect(readdirSync(folder)).toEqual(["out.csv"]);
});

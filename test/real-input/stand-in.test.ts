import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { IDOC_SCHEMAS } from "../../src/maintenance/stand-in/idoc-schemas.ts";
import { idocsFor } from "../../src/maintenance/stand-in/idocs.ts";
import { checkIdoc, idocsFromTables, idocsToTables, readIdocSchema } from "../../src/sap/idoc/index.ts";
import { readMetadata } from "../../src/sap/odata/index.ts";
import { BASIC, standInSap } from "../support/stand-in.ts";
import { DATA } from "./data.ts";

const dataFile = (path) => join(DATA, path);

test.each([
  ["IORDER01.wsdl", "orders"],
  ["EQUIPMENT_CHANGE02.xsd", "equipment"],
])("the stand-in's IDocs fit SAP's %s, as fields and as flat records", async (file, table) => {
  const real = readIdocSchema(readFileSync(dataFile(`sap/idoc-schema/${file}`)));
  const { system } = await standInSap();
  const idocs = idocsFor(system, { [table]: [...system.tables[table].values()] });
  expect(idocs.flatMap((idoc) => checkIdoc(idoc, real))).toEqual([]);
  const flat = idocsToTables(
    idocs,
    IDOC_SCHEMAS.find(({ name }) => name === real.name),
  );
  expect(idocsFromTables(flat, real).map(({ segments }) => segments)).toEqual(idocs.map(({ segments }) => segments));
});

test("the stand-in's equipment has the key, types and lengths of SAP's API_EQUIPMENT", async () => {
  const { api } = await standInSap();
  const { text } = await api.call("GET", "/sap/opu/odata/sap/API_EQUIPMENT/$metadata", undefined, {
    authorization: BASIC,
  });
  const [own, real] = [text, readFileSync(dataFile("sap/odata/API_EQUIPMENT.v2.edmx"), "utf8")].map((each) =>
    readMetadata(each).sets.get("Equipment"),
  );
  const shapes = ({ properties }) =>
    [...own.properties.keys()].map((name) => [name, properties.get(name)?.type, properties.get(name)?.maxLength]);
  expect([own.keys, shapes(own)]).toEqual([real.keys, shapes(real)]);
});

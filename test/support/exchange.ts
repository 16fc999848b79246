import { readFileSync } from "node:fs";
import { join } from "node:path";
import { exportFile } from "../../src/exchange/export/export.ts";
import { importFile } from "../../src/exchange/import/import.ts";
import { readMappingFile } from "../../src/exchange/mapping-file.ts";
import { folderWith } from "./places.ts";
import { testPlant } from "./plant.ts";

/** An empty plant that imports and exports texts and bytes through files. */
export async function exchanging(model, dialect = "sqlite", more = {}) {
  const plant = await testPlant(dialect, { model, objects: {}, ...more });
  const notices = [];
  const mappingOf = (text) => readMappingFile(join(folderWith({ map: text }), "map"));
  return {
    ...plant,
    notices,
    async take(content, mapping, { name = "data", ...more } = {}) {
      const path = join(folderWith({ [name]: content }), name);
      return importFile(plant.repository, {
        path,
        mapping: mappingOf(mapping),
        user: "planner",
        onNotice: (notice) => notices.push(notice),
        ...more,
      });
    },
    async give(name, mapping, scope) {
      const path = join(folderWith(), name);
      await exportFile(plant.repository, { path, mapping: mappingOf(mapping), ...scope });
      return readFileSync(path);
    },
    /** Values by CODE, with links as their targets' codes, and relations under "FROM>TO". */
    async content() {
      const objects = await plant.objects();
      const codes = new Map(objects.map(({ id, values }) => [id, values.CODE]));
      const entries = objects.map(({ values: { CODE, FROM, TO, ...rest }, traits }) => [
        FROM ? `${codes.get(FROM)}>${codes.get(TO)}` : CODE,
        {
          ...Object.fromEntries(Object.entries(rest).map(([name, value]) => [name, codes.get(value) ?? value])),
          ...traits,
        },
      ]);
      return Object.fromEntries(entries);
    },
  };
}

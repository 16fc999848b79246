// Writes the JSON Schemas that editors use for a project's YAML files. With --check, fails if they are out of date.
import { readFile, writeFile } from "node:fs/promises";
import { z } from "zod";
import { mappingSchema } from "../src/exchange/import/mapping-schema.ts";
import { interfacesSchema } from "../src/hub/config/source-schema.ts";
import { modelSchema } from "../src/model/source-schema.ts";

const SCHEMAS = { model: modelSchema, mapping: mappingSchema, interfaces: interfacesSchema };

for (const [name, schema] of Object.entries(SCHEMAS)) {
  const path = new URL(`../schemas/${name}.json`, import.meta.url);
  const text = `${JSON.stringify(z.toJSONSchema(schema, { io: "input", target: "draft-7" }), null, 2)}\n`;
  if (!process.argv.includes("--check")) await writeFile(path, text);
  else if ((await readFile(path, "utf8")) !== text) {
    console.error(`schemas/${name}.json is out of date. Run "npm run schemas".`);
    process.exitCode = 1;
  }
}

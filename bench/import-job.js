// One measurement of bench/import.ts.
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { parse } from "csv-parse/sync";
import { SaxesParser } from "saxes";
import { release } from "../dist/cli/commands/model.js";
import { importFile } from "../dist/exchange/import/import.js";
import { readMappingFile } from "../dist/exchange/mapping-file.js";
import { openProject } from "../dist/server/project.js";

const [job, format, folder] = process.argv.slice(2);
const path = join(folder, "rows");

function parseXml(text) {
  const rows = [];
  let name;
  const parser = new SaxesParser();
  parser.on("opentag", (tag) => {
    name = tag.name;
    if (name === "Tag") rows.push({ ...tag.attributes });
  });
  parser.on("text", (value) => {
    if (value !== "\n") rows.at(-1)[name] = value;
  });
  parser.write(text).close();
  return rows;
}

/** One table, with the product's durability. */
function floor() {
  const database = new Sqlite(join(folder, "floor.db"));
  database.exec(
    "pragma journal_mode = wal; pragma synchronous = full; create table objects (id text primary key, data text)",
  );
  const insert = database.prepare("insert into objects values (?, ?)");
  return () => {
    const rows = format === "csv" ? parse(readFileSync(path), { columns: true }) : parseXml(readFileSync(path, "utf8"));
    const prefix = randomUUID().slice(0, 24);
    database.transaction(() => {
      for (const [index, row] of rows.entries())
        insert.run(prefix + String(index).padStart(12, "0"), JSON.stringify(row));
    })();
    return { objects: rows.length };
  };
}

async function product() {
  await release(folder);
  const { repository } = await openProject(folder, {}, {});
  return async () => {
    const { created, updated, unchanged } = await importFile(repository, {
      path,
      mapping: readMappingFile(join(folder, "mapping")),
      user: "bench",
    });
    return { objects: created + updated + unchanged, written: created + updated };
  };
}

const work = job === "floor" ? floor() : await product();
const [start, cpu] = [performance.now(), process.cpuUsage()];
const result = await work();
console.log(
  JSON.stringify({
    ...result,
    time: performance.now() - start,
    cpuTime: Object.values(process.cpuUsage(cpu)).reduce((sum, part) => sum + part / 1000, 0),
    megabytes: Math.round(process.resourceUsage().maxRSS / 1000),
  }),
);

// A site of areas with 10,000 objects each, and ten technicians with a work package for each area.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { newPrincipalRow } from "../../dist/auth/principals.js";
import { startSession } from "../../dist/auth/sessions.js";
import { createToken } from "../../dist/auth/tokens.js";
import { releaseTexts } from "../../dist/repository/releases.js";
import { openProject } from "../../dist/server/project.js";
import { objectsOf, MODEL as TAGS } from "../browser/plant.ts";
import { freshDatabase, query } from "../support.ts";

export const BRANCH = 10_000;
export const CREW = 10;
const ORIGIN = { source: "import", sourceName: "bench", user: "bench" };

const MODEL = `${TAGS.replace("CODE: { type: string }", "CODE: { type: string, scan: true }")}
  Package:
    work: { role: package, assignee: CREW }
    properties: { CREW: { type: string }, TAG: { type: link, target: Tag } }
  Check:
    work: { role: task, kind: check }
    properties: { VALUE: { type: boolean }, PACKAGE: { type: link, target: Package } }
  Photo: { classifications: [document] }
views:
  Plant: { roots: [Tag], children: [{ link: Tag.PARENT }, { link: Package.TAG }] }
contexts:
  Rounds: { groups: [technicians], views: [Plant], branches: [{ class: Package, where: { CREW: $user } }] }
rights:
  - { groups: [technicians], class: Tag, properties: [SERIAL], right: read }
`;

const prefixOf = (area) => `0192f3a4-5b6c-7d8e-${String(area).padStart(4, "0")}-`;

/** Ten children to each object, so an area is five levels deep. Its top has the index 0. */
export const idOf = (area, index) => prefixOf(area) + String(index).padStart(12, "0");

export async function buildPlant(postgres, areas) {
  const folder = mkdtempSync(join(tmpdir(), "walkdown-bench-"));
  writeFileSync(join(folder, "model.yaml"), MODEL);
  const { url, drop } = await freshDatabase(postgres);
  const { database, repository } = await openProject(folder, { DATABASE_URL: url });
  const write = (edits) => repository.write((writer) => writer.write(edits, ORIGIN));
  await releaseTexts(database, { model: MODEL, templates: {}, user: "bench" });

  await write([{ id: "site", class: "Tag", values: { NAME: "Site" } }]);
  await write(
    objectsOf(BRANCH).map(({ values }, index) => ({
      id: idOf(0, index),
      class: "Tag",
      values: { ...values, PARENT: index === 0 ? "site" : idOf(0, Math.floor((index - 1) / 10)) },
    })),
  );
  await copyArea(url, areas);

  const people = Array.from({ length: areas * CREW }, (_, number) => ({ name: `t${number}`, area: number % areas }));
  await write(
    people.flatMap(({ name, area }, number) => [
      { id: `package-${name}`, class: "Package", values: { CREW: name, TAG: idOf(area, 2000 + number) } },
      { id: `check-${name}`, class: "Check", values: { PACKAGE: `package-${name}` } },
    ]),
  );
  for (const person of people) {
    // With no password, since hashing 1,000 would take minutes.
    const user = newPrincipalRow({ name: person.name, groups: ["technicians"] });
    await database.write((tx) => tx.insertMany("users", [user]));
    person.secret = (
      await startSession(database, user, { provider: null, seconds: 3600, address: "127.0.0.1" })
    ).secret;
  }
  // What autovacuum does by itself within minutes.
  await query(url, "vacuum analyze objects, links");

  return {
    folder,
    url,
    areas,
    people,
    write,
    token: await createToken(database, { name: "bench", admin: true }),
    async close() {
      await database.close();
      await drop();
      rmSync(folder, { recursive: true });
    },
  };
}

/** The rows that the writer made for the first area, again for each of the others. */
async function copyArea(url, areas) {
  const moved = (column) => `replace(${column}, '${prefixOf(0)}', prefix)`;
  const copies = `(select area, '${prefixOf(0).slice(0, -5)}' || to_char(area, 'FM0000') || '-' as prefix
    from generate_series(1, ${areas - 1}) as area) as copies`;
  const source = (table, column) =>
    `${copies}, lateral (select * from ${table} where ${column} like '${prefixOf(0)}%' offset 0) as first`;
  const change = `change + area * ${BRANCH}`;
  const statements = [
    `insert into objects select ${moved("id")}, class, ${moved("data")}, traits, stamps, deliveries, ${change}
      from ${source("objects", "id")} order by area, change`,
    `insert into links select ${moved("target_id")}, ${moved("source_id")} from ${source("links", "source_id")}`,
    `insert into history select ${moved("object_id")}, ${change}, ${moved("data")}, traits, user_name, source,
      source_name, entered_at, stored_at, mutation_id from ${source("history", "object_id")}`,
  ];
  await Promise.all(statements.map((statement) => query(url, statement)));
  await query(url, `update server_state set change = change + ${(areas - 1) * BRANCH}, stamp = 'copied'`);
  await query(url, "insert into stamps select change, stamp from server_state on conflict do nothing");
}

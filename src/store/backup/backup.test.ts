import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { httpTarget } from "../../../test/support/http.ts";
import { testHub } from "../../../test/support/hub.ts";
import { DIALECTS, folderWith } from "../../../test/support/places.ts";
import { backUp, testPlant } from "../../../test/support/plant.ts";
import { SCHEMA_VERSION, tablesOf } from "../migrate.ts";
import { checkBackup, restoreBackup } from "./restore.ts";

const INTERFACES = "interfaces: { job: { index: { name: name }, queue: { key: Q }, steps: [{ handler: note }] } }";

async function contents(plant) {
  const tables = tablesOf(SCHEMA_VERSION).filter((table) => !["server_state", "hub_workers"].includes(table));
  const rowsOf = async (table) => (await plant.sql(`select * from ${table}`)).map((row) => JSON.stringify(row)).sort();
  return Object.fromEntries(await Promise.all(tables.map(async (table) => [table, await rowsOf(table)])));
}

function rewritten(path, change) {
  const lines = gunzipSync(readFileSync(path))
    .toString()
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  const copy = join(folderWith(), "changed.backup");
  writeFileSync(
    copy,
    gzipSync(
      change(lines)
        .map((line) => `${JSON.stringify(line)}\n`)
        .join(""),
    ),
  );
  return copy;
}

test.each(DIALECTS.flatMap((from) => DIALECTS.map((to) => [from, to])))(
  "a backup of %s restores whole into %s",
  async (from, to) => {
    const source = await testHub(from, INTERFACES);
    await source.write(
      Array.from({ length: 250 }, (_, n) => ({
        id: `t${n}`,
        class: "Tag",
        values: { CODE: `\u2028\u0000 😀 ${n}`, PARENT: "site" },
      })),
    );
    source.failing.add("stuck\u2028");
    const archived = await source.send("job", { name: "done" });
    await source.reaches(archived, "SUCC");
    await source.api.post("/api/hub/archive", { olderThan: "0s" });
    const stuck = await source.send("job", { name: "stuck\u2028" });
    await source.reaches(stuck, "ERROR");
    const { path } = await backUp(source);

    const target = await testHub(to, INTERFACES, { objects: { other: ["Tag"] } });
    await restoreBackup(target.database, { archive: target.hub.archiveFolder }, path, await checkBackup(path));
    expect(await contents(target)).toEqual(await contents(source));
    expect(readdirSync(target.hub.archiveFolder)).toEqual(readdirSync(source.hub.archiveFolder));

    // The server that kept running goes on with the restored data, under the restored tokens.
    const api = await target.as({ name: "new", admin: true });
    await api.post(`/api/hub/messages/${stuck}/restart`);
    expect((await api.post("/api/hub/interfaces/job/messages", { name: "next" })).id).toBe(stuck + 1);
    await expect.poll(target.effects).toEqual(["stuck\u2028", "next"]);
    expect((await target.api.call("GET", "/api/objects")).status).toBe(401);
  },
);

describe.each(DIALECTS)("on %s", (dialect) => {
  test("a backup holds every table that the migrations make", async () => {
    const plant = await testPlant(dialect);
    const query =
      dialect === "sqlite"
        ? "select name from sqlite_master where type = 'table' and name not like 'sqlite%'"
        : "select tablename as name from pg_tables where schemaname = 'public'";
    expect((await plant.sql(query)).map(({ name }) => name).sort()).toEqual(
      [...tablesOf(SCHEMA_VERSION), "schema_versions"].sort(),
    );
  });

  test("a backup from an older schema is migrated", async () => {
    const plant = await testPlant(dialect);
    const before = await plant.stored();
    const path = rewritten((await backUp(plant)).path, ([header, ...rest]) => [{ ...header, schema: 1 }, ...rest]);
    await restoreBackup(plant.database, {}, path, await checkBackup(path));
    expect([await plant.stored(), await plant.sql("select * from hub_waits")]).toEqual([before, []]);
  });

  test("a file that is cut, foreign, newer or unsound changes nothing", async () => {
    const plant = await testPlant(dialect);
    const { path } = await backUp(plant);
    await plant.write([{ id: "site", class: "Tag", values: { NAME: "Since the backup" } }]);
    const before = await contents(plant);
    const folder = folderWith({ cut: readFileSync(path).subarray(0, -30), text: "hello", empty: "" });
    const cases = [
      ...["cut", "text", "empty"].map((name) => [join(folder, name), "is not a whole Walkdown backup"]),
      [rewritten(path, (lines) => lines.toSpliced(2, 1)), "parts are missing"],
      [rewritten(path, ([header, ...rest]) => [{ ...header, schema: 999 }, ...rest]), "A newer Walkdown"],
      [
        rewritten(path, (lines) => lines.map((line) => (line.table === "links" ? { ...line, table: "other" } : line))),
        "not one of Walkdown's",
      ],
      [
        rewritten(path, (lines) => [
          ...lines.slice(0, -1),
          { folder: "archive", name: "../x", base64: "" },
          { ...lines.at(-1), files: 1 },
        ]),
        "has no place here",
      ],
    ];
    for (const [file, reason] of cases) {
      await expect(
        checkBackup(file).then((header) => restoreBackup(plant.database, { archive: folderWith() }, file, header)),
      ).rejects.toThrow(reason);
    }
    expect(await contents(plant)).toEqual(before);
  });

  test("after a restore, a device does not trust the server's count", async () => {
    const plant = await testPlant(dialect);
    const device = await plant.device();
    await device.setValue("pump", "NOTE", "first");
    const empty = await backUp(plant);
    await device.sync();
    await empty.restore();
    // The server's count is as high as the device's, yet it lacks the entry.
    await plant.sql("update devices set last_mutation = 1");
    await device.sync();
    expect((await plant.valuesOf("pump")).NOTE).toBe("first");
  });

  test("after a restore, devices resend what was lost, with no false conflict and under the same key to the ERP", async () => {
    const erp = await httpTarget();
    const interfaces = `interfaces: { out: { trigger: { class: Package, on: finished }, steps: [{ handler: forward }] }, erp: { steps: [{ http: { url: "${erp.url}" } }] } }`;
    const plant = await testHub(dialect, interfaces, { handlers: { forward: ({ send }) => send("erp", {}) } });
    const [ann, bob] = [await plant.device("ann"), await plant.device("bob")];
    await ann.setValue("reading", "VALUE", 1);
    for (const device of [ann, bob]) await device.sync();
    const { restore } = await backUp(plant);

    await bob.setValue("reading", "VALUE", 2);
    await bob.finishPackage("order");
    const made = await ann.createObject("Tag", { CODE: "new" });
    for (const device of [ann, bob]) await device.sync();
    await expect.poll(async () => (await plant.search("interface=erp&status=SUCC")).length).toBe(1);
    await restore();
    expect((await plant.valuesOf("reading")).VALUE).toBe(1);

    await ann.setValue(made, "NAME", "entered since");
    for (const device of [ann, bob]) await device.sync();
    expect([(await plant.valuesOf("reading")).VALUE, await plant.valuesOf(made)]).toEqual([
      2,
      { CODE: "new", NAME: "entered since" },
    ]);
    expect([await plant.conflicts(), ann.refused(), bob.unsent()]).toEqual([[], [], []]);
    await expect.poll(() => erp.requests.length).toBe(2);
    expect(erp.requests[1].key).toBe(erp.requests[0].key);
    expect((await plant.search()).map(({ id }) => id)).toEqual([4, 3]);
  });
});

import { describe, expect, test } from "vitest";
import { testHub } from "../../../test/support/hub.ts";
import { DIALECTS } from "../../../test/support/places.ts";
import { testPlant } from "../../../test/support/plant.ts";
import { change, shutdownModel, WORKS } from "../../../test/support/shutdown.ts";
import { storedInput, wholeOf } from "../../exchange/input.ts";
import { hashOf, receivePart, storeFile } from "../../repository/files.ts";
import { dropFiles, findUnusedFiles } from "../../repository/unused-files.ts";
import { dropExpiredRows } from "./housekeeping.ts";

const SENDER = { id: "ann", megabytes: 100, seesEverything: true };
const BEFORE = 1000;

describe.each(DIALECTS)("on %s", (dialect) => {
  test("what has expired goes, and what has not stays", async () => {
    const { database, sql } = await testPlant(dialect);
    for (const [name, time] of Object.entries({ old: 1, new: Date.now() + 60_000 })) {
      await sql(`insert into sessions (secret_hash, user_id, expires_at) values ('${name}', 'ann', ${time})`);
      await sql(`insert into hub_traffic values (${time}, '${name}', 1, 0)`);
      await sql(`insert into hub_workers values ('${name}', ${time})`);
      await sql(`insert into uploads values ('${name}', 2, 1, ${time})`);
      await sql(`insert into file_parts values ('${name}', 0, 'AA==')`);
    }
    expect(await dropExpiredRows(database)).toBe(4);
    for (const table of ["sessions", "hub_traffic", "hub_workers", "uploads", "file_parts"])
      expect((await sql(`select * from ${table}`)).map(Object.values), table).toEqual([
        expect.arrayContaining(["new"]),
      ]);
  });

  test("a device from before the oldest stamp downloads anew, and no entry of it is lost or repeated", async () => {
    const plant = await testPlant(dialect);
    const away = await plant.device();
    await away.setValue("pump", "NOTE", "sent");
    await away.sync();
    await away.setValue("pump", "COUNT", 7);
    for (const NAME of ["a", "b", "c"]) await plant.write([{ id: "site", class: "Tag", values: { NAME } }]);

    expect(await dropExpiredRows(plant.database, 2)).toBe(3);
    await away.sync();
    expect([away.value("site", "NAME"), away.unsent(), away.refused()]).toEqual(["c", [], []]);
    expect((await plant.history("pump")).slice(1).map(({ values }) => values)).toEqual([
      { NOTE: "sent" },
      { COUNT: 7 },
    ]);
  });

  test("a file goes only if it is old, nothing names it, and nobody has sent it again meanwhile", async () => {
    const options = { model: shutdownModel(), objects: WORKS };
    const plant = await testHub(dialect, "interfaces: { job: { processing: manual } }", options);
    const { database } = plant;
    const names = ["unused", "held", "once held", "in a message", "dropped again", "uploaded again"];
    const hash = (name) => hashOf(Buffer.from(name));
    for (const name of names) await storeFile(database, Buffer.from(name));
    for (const name of ["once held", "held"]) await plant.write(change("pump", { NOTE: `${hash(name)}/1/a.txt` }));
    await plant.send("job", { storedFile: hash("in a message") });
    await plant.sql("update files set stored_at = 1");
    await storeFile(database, Buffer.from("new"));

    const unused = await findUnusedFiles(database, BEFORE);
    expect(unused).toHaveLength(3);
    await storeFile(database, Buffer.from("dropped again"));
    await receivePart(database, SENDER, { hash: hash("uploaded again"), size: 14, offset: 0, bytes: new Uint8Array() });
    expect(await dropFiles(database, unused, BEFORE)).toEqual([{ hash: hash("unused"), size: 6 }]);

    expect(await plant.sql(`select * from file_parts where key = '${hash("unused")}'`)).toEqual([]);
    for (const name of [...names.slice(1), "new"])
      expect(String(await wholeOf(await storedInput(database, name, hash(name))))).toBe(name);
  });
});

import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { DIALECTS, environmentFor, folderWith } from "../../test/support/places.ts";
import { gate } from "../../test/support/plant.ts";
import { openDatabase } from "./database.ts";

describe.each(DIALECTS)("on %s", (dialect) => {
  /** Returns a function that opens one and the same database, as another process would. */
  async function opener() {
    const { DATABASE_URL: url } = await environmentFor(dialect);
    const location = url ? { url } : { file: join(folderWith(), "test.db") };
    return async () => {
      const database = await openDatabase(location);
      onTestFinished(() => database.close());
      return database;
    };
  }
  const add = (tx, ...ids) =>
    tx.insertMany(
      "hub_workers",
      ids.map((id) => ({ id, alive_until: 1 })),
    );
  const ids = async (session) =>
    (await session.db.selectFrom("hub_workers").select("id").orderBy("id").execute()).map(({ id }) => id);

  test("many may migrate at once, and a newer schema is refused", async () => {
    const open = await opener();
    const [database] = await Promise.all([open(), open(), open(), open()]);
    expect(await database.db.selectFrom("server_state").selectAll().execute()).toHaveLength(1);
    await database.write((tx) => tx.insertMany("schema_versions", [{ version: 999 }]));
    await expect(open()).rejects.toThrow("A newer Walkdown");
  });

  test("a commit waits for the disk", async () => {
    const database = await (await opener())();
    const query = dialect === "sqlite" ? "pragma synchronous" : "show synchronous_commit";
    const { rows } = await database.write((tx) => tx.connection.execute(query));
    expect(rows).toEqual([dialect === "sqlite" ? { synchronous: 2 } : { synchronous_commit: "on" }]);
  });

  test("a write is all or nothing, and signals only after its commit", async () => {
    const database = await (await opener())();
    let signals = 0;
    database.onSignal("news", () => signals++);
    const failing = database.write(async (tx) => {
      await add(tx, "a");
      tx.signal("news");
      throw new Error("stop");
    });
    await expect(failing).rejects.toThrow("stop");
    expect([await ids(database), signals]).toEqual([[], 0]);
    await database.write(async (tx) => tx.signal("news"));
    expect(signals).toBeGreaterThan(0);
  });

  test("a read sees one snapshot", async () => {
    const database = await (await opener())();
    const seen = await database.read(async (snapshot) => {
      await ids(snapshot);
      await database.write((tx) => add(tx, "late"));
      return ids(snapshot);
    });
    expect([seen, await ids(database)]).toEqual([[], ["late"]]);
  });

  test("a writer waits for another process's lock without stopping reads", async () => {
    const open = await opener();
    const [first, second] = [await open(), await open()];
    const [holding, release] = [gate(), gate()];
    const bump = (tx) => tx.connection.execute("update server_state set change = change + 1");
    const held = first.write(async (tx) => {
      await bump(tx);
      holding.open();
      await release.opened;
    });
    await holding.opened;
    const waiting = second.write(bump);
    await sleep(50);
    const change = async () => (await second.db.selectFrom("server_state").select("change").executeTakeFirst()).change;
    expect(await change()).toBe(0);
    release.open();
    await Promise.all([held, waiting]);
    expect(await change()).toBe(2);
  });

  test("a failed attempt undoes only itself, and cannot write afterwards", async () => {
    const database = await (await opener())();
    await database.write(async (tx) => {
      await add(tx, "kept");
      let stale;
      const failing = tx.attempt(async (inner) => {
        stale = inner;
        await inner.attempt((nested) => add(nested, "undone"));
        await add(inner, "kept");
      });
      await expect(failing).rejects.toThrow(/unique/i);
      await expect(add(stale, "late")).rejects.toThrow("has ended");
      await tx.attempt((inner) => add(inner, "too"));
    });
    expect(await ids(database)).toEqual(["kept", "too"]);
  });

  test("bulk statements take any number of rows and any text", async () => {
    const database = await (await opener())();
    const names = [...Array.from({ length: 40_000 }, (_, index) => `w${index}`), `'; drop table "x" \\ $1 ? {a,b} 😀`];
    await database.write(async (tx) => {
      await tx.insertMany(
        "hub_workers",
        names.map((id) => ({ id, alive_until: 1 })),
      );
      await tx.updateMany("hub_workers", "id", [{ id: names.at(-1), alive_until: 2 ** 45 }]);
    });
    const found = await database.db
      .selectFrom("hub_workers")
      .selectAll()
      .where(database.oneOf("id", names))
      .orderBy("alive_until")
      .execute();
    expect(found).toHaveLength(names.length);
    expect(found.at(-1)).toEqual({ id: names.at(-1), alive_until: 2 ** 45 });
  });
});

test("on PostgreSQL a deadlock is run again, and a swallowed error is no commit", async () => {
  const database = await openDatabase({ url: (await environmentFor("postgres")).DATABASE_URL });
  onTestFinished(() => database.close());
  const gates = [gate(), gate()];
  const lock = (tx, key) => tx.connection.execute(`select pg_advisory_xact_lock(${key})`);
  let tries = 0;
  const crossing = (own) =>
    database.write(async (tx) => {
      tries++;
      await lock(tx, own);
      gates[own].open();
      await gates[1 - own].opened;
      await lock(tx, 1 - own);
    });
  await Promise.all([crossing(0), crossing(1)]);
  expect(tries).toBeGreaterThan(2);
  await expect(database.write((tx) => tx.connection.execute("select 1/0").catch(() => {}))).rejects.toThrow(
    "rolled back",
  );
});

import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { testHub } from "../../../test/support/hub.ts";
import { DIALECTS } from "../../../test/support/places.ts";
import { readArchive } from "./files.ts";
import { searchArchive } from "./read-back.ts";

const INTERFACES = `
interfaces:
  job:
    index: { name: name }
    multiIndex: { base: items, fields: { material: material } }
    queue: { key: "{name}" }
    steps: [{ handler: note }]
  numbered: { index: { n: n }, queue: { key: N, sequence: n } }
  held: { processing: manual }
  direct: { processing: synchronous, steps: [{ handler: note }] }
workflows:
  ask: { steps: [{ approval: { title: Sure? } }] }`;

const archive = (hub, more) => hub.api.post("/api/hub/archive", { olderThan: "0s", ...more });

async function found(hub, filter) {
  const ids = [];
  for await (const { id } of searchArchive(hub.hub.archiveFolder, filter)) ids.push(id);
  return ids;
}

describe.each(DIALECTS)("on %s", (dialect) => {
  test("complete messages and workflows move to files and read back whole; nothing unresolved is touched", async () => {
    const hub = await testHub(dialect, INTERFACES);
    hub.failing.add("failed").add("edited");
    const done = await hub.send("job", '{"name": "done", "n": 12345678901234567890, "items": [{"material": "0042"}]}', {
      "idempotency-key": "k",
    });
    const [numbered, decided] = [await hub.send("numbered", { n: 1 }), await hub.send("ask", {})];
    await hub.reaches(decided, { waitsFor: [expect.stringContaining("decision")] });
    await hub.api.post("/api/hub/work-items/1/approve");
    const before = [];
    for (const id of [done, numbered, decided]) before.push(await hub.reaches(id, "SUCC"));

    const open = [
      await hub.send("job", { name: "failed" }),
      await hub.send("job", { name: "failed" }),
      await hub.send("held", {}),
      await hub.send("ask", {}),
      await hub.send("job", { name: "edited" }),
      await hub.send("direct", { name: "failed" }),
    ];
    await hub.reaches(open[4], "ERROR");
    open.push((await hub.act(open[4], "edit", { payload: { name: "edited" } })).id);

    expect(await archive(hub, { olderThan: "1d" })).toEqual({ archived: 0, files: [] });
    expect(await archive(hub, { dryRun: true })).toEqual({ archived: 3, files: [] });
    const { files } = await archive(hub);
    expect((await hub.search()).map(({ id }) => id).reverse()).toEqual(open);
    for (const table of ["hub_payloads", "hub_index", "hub_log", "hub_runs", "hub_work_items"]) {
      expect(await hub.sql(`select * from ${table} where message_id <= ${decided}`)).toEqual([]);
    }

    for (const message of before)
      expect(await hub.message(message.id)).toMatchObject({ ...message, actions: [], archived: true });
    expect((await hub.api.call("GET", `/api/hub/messages/${done}/payload`)).text).toContain("12345678901234567890");
    expect((await readArchive(files[0])).at(-1).workItems).toMatchObject([
      { title: "Sure?", decision: { approved: true } },
    ]);
    expect([
      await found(hub, { fields: { name: "DO*", material: "42" } }),
      await found(hub, { text: "approved by" }),
      await found(hub, { fields: { name: "d.ne" } }),
    ]).toEqual([[done], [decided], []]);
    expect((await (await hub.as({ name: "outsider" })).call("GET", `/api/hub/messages/${done}`)).status).toBe(404);

    // What the archived messages stood for still holds.
    expect(
      await hub.api.post("/api/hub/interfaces/job/messages", { name: "done" }, { "idempotency-key": "k" }),
    ).toEqual({ id: done, status: "SUCC" });
    for (const [name, payload] of [
      ["numbered", { n: 2 }],
      ["job", { name: "done" }],
    ])
      await hub.reaches(await hub.send(name, payload), "SUCC");
    expect((await archive(hub, { filter: { status: ["ERROR"] } })).archived).toBe(1);
  });
});

test("nothing is deleted unless its file is written, and a damaged file says so", async () => {
  const hub = await testHub("sqlite", INTERFACES, { env: { LOG_LEVEL: "silent" } });
  await hub.reaches(await hub.send("job", { name: "done" }), "SUCC");
  writeFileSync(hub.hub.archiveFolder, "a file where the folder should be");
  await expect(archive(hub)).rejects.toThrow();
  expect(await hub.search()).toHaveLength(1);

  rmSync(hub.hub.archiveFolder);
  const {
    files: [file],
  } = await archive(hub);
  writeFileSync(file, readFileSync(file).subarray(0, -20));
  await expect(readArchive(file)).rejects.toThrow("cannot be read as an archive");
});

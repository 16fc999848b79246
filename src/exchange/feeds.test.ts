import { appendFileSync, readdirSync, readFileSync, renameSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { logOf, testHub } from "../../test/support/hub.ts";
import { DIALECTS, writeFiles } from "../../test/support/places.ts";
import { testPlant } from "../../test/support/plant.ts";

const files = {
  "tags.yaml": "class: Tag\nkey: { CODE: code }\nproperties: { COUNT: count }",
  "tags.xml":
    '<UbikXMLMap><Import><Tag MetaClass="Tag"><Identifier><code>CODE</code></Identifier></Tag></Import></UbikXMLMap>',
};
const WATCHING = `interfaces:
  tables: { watch: { folder: in, pattern: "*.csv", settle: 3s }, steps: [{ import: { mapping: tags.yaml } }] }
  trees: { watch: { folder: xml, settle: 0s }, steps: [{ import: { mapping: tags.xml } }] }`;

describe.each(DIALECTS)("%s", (dialect) => {
  test("a file goes through the hub once it is complete, once, though two servers watch", async () => {
    const { directory, serve, search, reaches, objects } = await testHub(dialect, WATCHING, { files, objects: {} });
    await serve();
    const left = "xml/.taken/01900000-0000-7000-8000-000000000000 left.xml";
    writeFiles(directory, {
      "in/Slow.CSV": "code,count\n",
      "in/other.txt": "x",
      "in/~$Slow.csv": "x",
      [left]: '<UbikXMLData><Tag code="X"/></UbikXMLData>',
    });
    for (let count = 0; count < 12; count++) {
      appendFileSync(join(directory, "in/Slow.CSV"), `T${count},${count}\n`);
      // One pause is longer than two looks at the folder, and shorter than `settle`.
      await sleep(count === 5 ? 1300 : 20);
    }
    await expect.poll(async () => (await objects()).length).toBe(13);
    writeFiles(directory, { "in/bad.csv": "code,count\nA,1\nB,many" });
    await expect.poll(() => readdirSync(join(directory, "in/done")).length).toBe(2);
    const messages = await search("interface=tables");
    expect([messages.length, (await search("interface=trees")).length]).toEqual([2, 1]);
    expect(logOf(await reaches(messages[0].id, "ERROR"))).toContain('Line 3: Column "count"');
    expect([(await objects()).length, readdirSync(join(directory, "in")).sort()]).toEqual([
      13,
      [".taken", "done", "other.txt", "~$Slow.csv"],
    ]);
  });

  test("a file that is too large becomes a failed message, and is kept", async () => {
    const { directory, search, reaches } = await testHub(dialect, WATCHING, { files, objects: {} });
    writeFiles(directory, { "xml/huge.part": "" });
    truncateSync(join(directory, "xml/huge.part"), 500_000_001);
    renameSync(join(directory, "xml/huge.part"), join(directory, "xml/huge.xml"));
    await expect.poll(() => readdirSync(join(directory, "xml/done"))).toHaveLength(1);
    const [{ id }] = await search("interface=trees");
    expect(logOf(await reaches(id, "ERROR"))).toContain("huge.xml has more than 500 MB");
    expect(readdirSync(join(directory, "xml/done"))).toEqual([`${id} huge.xml`]);
  });

  test("a schedule's latest time is kept once, by any number of servers", async () => {
    const interfaces = `interfaces:
  yearly:
    schedule: { cron: 0 2 1 1 *, timeZone: Europe/Oslo }
    steps: [{ export: { mapping: tags.yaml, class: Tag, folder: out, name: "tags-{payload.day}.csv" } }]`;
    const { directory, serve, search, reaches } = await testHub(dialect, interfaces, { files });
    await serve();
    await expect.poll(async () => (await search()).length).toBeGreaterThan(0);
    const { id } = (await search())[0];
    await reaches(id, "SUCC");
    const [name] = readdirSync(join(directory, "out"));
    expect([name, readFileSync(join(directory, "out", name), "utf8"), (await search()).length]).toEqual([
      expect.stringMatching(/^tags-\d{4}-01-01.csv$/),
      "\ufeffcode,count\r\npump,\r\nsite,\r\n",
      1,
    ]);
  });
});

test.each([
  ["schedule: { cron: nightly }", "five fields"],
  ["schedule: { cron: 0 2 * * *, timeZone: Oslo }", "five fields"],
  ["processing: synchronous, watch: { folder: in }", '"watch" does not go with synchronous'],
  ["steps: [{ export: { mapping: tags.yaml, folder: out, name: a.csv } }]", '"view", "object" or "class"'],
])("%s is refused", async (settings, message) => {
  await expect(testPlant("sqlite", { files, interfaces: `interfaces:\n  a: { ${settings} }` })).rejects.toThrow(
    message,
  );
});

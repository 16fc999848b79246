import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { browserDevice, DESKTOP, inspectBoth, see, signIn } from "./support/browser.ts";
import { commandLine } from "./support/cli.ts";
import { button, pick } from "./support/field.ts";
import { apiClient } from "./support/http.ts";
import { folderWith } from "./support/places.ts";

const csv = (name, text) => ({ name, mimeType: "text/csv", buffer: Buffer.from(text) });

test("a planner's file becomes a class, a mapping and objects, and its refused rows come back", async () => {
  const folder = folderWith();
  const walkdown = commandLine(folder);
  await walkdown.ok("init", ".", "--example", "plant");
  const server = await walkdown.serve();
  const page = await browserDevice(DESKTOP).open(`${server.url}/studio`);
  await signIn(page, "admin", server.passwords.admin);
  await see(page, "Drop a file here");
  await inspectBoth(page, "studio");

  const file = "Room no;Name;Part of;Area m²;Checked\n001;Hall;;120,5;03/04/2024\n002;Store;001;14;\n003;Lab;001;=big;";
  await pick(page, "Choose a file", csv("rooms.csv", file));
  await page.getByLabel("Type of Area m²").selectOption("Number");
  await button(page, "Preview").click();
  await see(page, "Line 2: In the column");
  await page.getByLabel("Dates").selectOption("Day first");

  const model = readFileSync(join(folder, "model.yaml"), "utf8");
  writeFileSync(join(folder, "model.yaml"), model.replace("name: Alder", "name: Birch"));
  await button(page, "Preview").click();
  await see(page, "has changes that are not released");
  writeFileSync(join(folder, "model.yaml"), model);
  await button(page, "Preview").click();
  await see(page, "1 refused");
  await inspectBoth(page, "studio-preview");
  expect((await walkdown.run("objects", "--class", "Rooms")).status).toBe(1);
  await button(page, "Import 2 rows").click();
  await see(page, "mappings/rooms.yaml");
  await inspectBoth(page, "studio-done");

  const [hall, store] = await walkdown.json("objects", "--class", "Rooms");
  expect([hall.values, store.values.PARENT]).toEqual([
    { ROOM_NO: "001", NAME: "Hall", AREA_M: 120.5, CHECKED: "2024-04-03" },
    hall.id,
  ]);
  expect(await walkdown.json("model", "release")).toMatchObject({ release: 2, changed: false });
  expect(readFileSync(join(folder, "model.yaml"), "utf8")).toContain("# The last rule that matches decides.");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    button(page, "Download the refused rows").click(),
  ]);
  const fixed = readFileSync(await download.path(), "utf8").replace(";'=big;", ";30;");
  writeFileSync(join(folder, "fixed.csv"), fixed);
  expect(await walkdown.json("import", "fixed.csv", "--mapping", "rooms", "--dry-run")).toMatchObject({ created: 1 });
  await button(page, "Another file").click();
  await pick(page, "Choose a file", csv("rooms-refused.csv", fixed));
  await see(page, "The columns are set as in mappings/rooms.yaml.");
  await button(page, "Preview").click();
  await button(page, "Import 1 row").click();
  await see(page, "--mapping mappings/rooms.yaml");
  expect((await walkdown.json("objects", "--class", "Rooms"))[2].values).toMatchObject({ AREA_M: 30, PARENT: hall.id });

  await button(page, "Another file").click();
  await pick(page, "Choose a file", csv("serials.csv", "Tag,Serial number,Remark\n50-P-502,X-1,a\n50-P-501,X-2,a"));
  await page.getByLabel("Into").selectOption("Pump");
  await button(page, "Preview").click();
  await see(page, "→ X-1");
  await button(page, "Import 2 rows").click();
  await see(page, "mappings/pump.yaml");

  const technician = apiClient(
    server.url,
    (await walkdown.ok("token", "create", "tech", "--group", "technicians")).trim(),
  );
  const request = { name: "a.csv", file: "0".repeat(64), draft: { class: "A", columns: [] }, dryRun: true };
  for (const path of ["/api/imports", "/api/imports/draft"])
    expect((await technician.call("POST", path, request)).status).toBe(403);
});

test("a planner chooses a workbook's sheet and a text's code page, in Studio and on the command line", async () => {
  const book = await writeWorkbook([
    { sheet: "Cover", data: [["Plant survey"], ["March"]] },
    {
      sheet: "2025",
      data: [
        ["Code", "Name"],
        ["A", "Old"],
      ],
    },
    {
      sheet: "2026",
      data: [
        ["Code", "Name"],
        ["A", "New"],
        ["B", "Newer"],
      ],
    },
  ]).toBuffer();
  const russian = iconv.encode("Tag;Name\nP1;Насос", "windows-1251");
  const folder = folderWith({ "rooms.xlsx": book, "pumps.csv": russian });
  const walkdown = commandLine(folder);
  await walkdown.ok("init", ".");
  const names = async (className) =>
    (await walkdown.json("objects", "--class", className)).map(({ values }) => values.NAME).sort();

  const suggest = (...given) => walkdown.run("mapping", "suggest", ...given);
  expect((await suggest("rooms.xlsx")).stderr).toContain('This is for the sheet "2025". Choose among "Cover", ');
  expect((await suggest("rooms.xlsx", "--sheet", "2026")).stdout).toContain('sheet: "2026"');
  expect((await suggest("pumps.csv")).stderr).toContain("name its code page with --encoding");
  expect((await suggest("pumps.csv", "--encoding", "windows-1251")).stdout).toContain("encoding: windows-1251");
  expect(await suggest("pumps.csv", "--encoding", "runes")).toMatchObject({ status: 2 });

  const server = await walkdown.serve();
  const page = await browserDevice(DESKTOP).open(`${server.url}/studio`);
  await signIn(page, "admin", server.passwords.admin);
  await pick(page, "Choose a file", csv("rooms.xlsx", book));
  await see(page, 'Release it under "Model" first.');
  await walkdown.ok("model", "release");
  await pick(page, "Choose a file", csv("rooms.xlsx", book));
  await see(page, "Old");
  await page.getByLabel("Sheet").selectOption("2026");
  await see(page, "New · Newer");
  await inspectBoth(page, "studio-sheet");
  await button(page, "Preview").click();
  await button(page, "Import 2 rows").click();
  await see(page, "mappings/rooms.yaml");
  expect(await names("Rooms")).toEqual(["New", "Newer"]);

  await button(page, "Another file").click();
  await pick(page, "Choose a file", csv("pumps.csv", russian));
  await see(page, 'or choose under "Encoding"');
  await inspectBoth(page, "studio-encoding");
  await page.getByLabel("Encoding").selectOption("Cyrillic (1251)");
  await button(page, "Preview").click();
  await button(page, "Import 1 row").click();
  await see(page, "mappings/pumps.yaml");
  expect(await names("Pumps")).toEqual(["Насос"]);
});

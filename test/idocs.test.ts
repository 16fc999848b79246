import { expect, test } from "vitest";
import { readIdocSchema, writeIdocFlat, writeIdocXml } from "../dist/sap/index.js";
import { browserDevice, DESKTOP, inspectBoth, see, signIn } from "./support/browser.ts";
import { commandLine } from "./support/cli.ts";
import { ROUND_XSD, round } from "./support/idocs.ts";
import { folderWith, writeFiles } from "./support/places.ts";

const IDOCS = [round(1), round(2)];

test("a file is converted between its forms, outside any project", async () => {
  const flat = writeIdocFlat(IDOCS, readIdocSchema(ROUND_XSD));
  const { run, ok } = commandLine(
    folderWith({ "a.xsd": ROUND_XSD, "a.txt": flat, "a.xml": writeIdocXml(IDOCS), "bad.txt": `\n${flat.slice(525)}` }),
  );
  const convert = (...args) => run("idoc", "convert", ...args);
  expect(JSON.parse(await ok("idoc", "convert", "a.txt", "--schema", "a.xsd", "--to", "json"))).toEqual(IDOCS);
  expect(await ok("idoc", "convert", "a.xml", "--schema", "a.xsd", "--to", "flat")).toBe(flat);

  const raw = await convert("a.txt", "--to", "json");
  expect([raw.status, JSON.parse(raw.stdout)[0].segments[0].fields.SDATA]).toEqual([0, "000000004001Pumps & fans"]);
  expect(raw.stderr).toContain("Pass --schema");
  expect(await convert("a.txt", "--to", "xml")).toEqual({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("takes a schema"),
  });
  expect(await convert("bad.txt", "--to", "json")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("bad.txt:2: This is no IDoc"),
  });
  expect((await convert("a.txt", "--to", "csv")).status).toBe(2);
});

test("an operator reads an unclaimed IDoc as a tree of described segments, and finds a value in it", async () => {
  const folder = folderWith();
  const walkdown = commandLine(folder);
  await walkdown.ok("init", ".");
  writeFiles(folder, { "sap/ZROUND01.xsd": ROUND_XSD, "interfaces.yaml": "idocs: { schemas: sap }" });
  const server = await walkdown.serve();
  const api = await walkdown.adminApi(server.url);
  for (const idoc of [round(1), round(2, { IDOCTYP: "ZOTHER01" })])
    await api.post("/sap/bc/idoc_xml", writeIdocXml([idoc]));

  const page = await browserDevice(DESKTOP).open(`${server.url}/cockpit/messages/1`);
  await signIn(page, "admin", server.passwords.admin);
  const payload = page.getByRole("region", { name: "Payload" });
  await see(page, "Nothing claims message type ZROUND");
  await see(payload, "Round number");
  await payload.getByText("Z1STOP[1]").click();
  await payload.getByText("Z1NOTE").click();
  await payload.getByText("Größe prüfen").scrollIntoViewIfNeeded();
  await inspectBoth(page, "idoc-tree");

  await payload.getByLabel("Find in the IDoc").fill("fan-");
  await expect.poll(() => payload.getByRole("definition").allTextContents()).toEqual(["FAN-2"]);
  await payload.getByLabel("Find in the IDoc").fill("status");
  await see(payload, "30 (Ready for dispatch)");

  await page.goto(`${server.url}/cockpit/messages/2`);
  await see(payload, "For descriptions, list the XSD of ZOTHER01");
  await inspectBoth(page, "idoc-without-schema");
});

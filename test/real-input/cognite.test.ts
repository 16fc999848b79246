import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { appIsInstalled, browse, browserDevice, DESKTOP, inspect, see, signIn } from "../support/browser.ts";
import { commandLine } from "../support/cli.ts";
import { enter, standInErp, task } from "../support/field.ts";
import { cuttableLine } from "../support/http.ts";
import { DIALECTS, environmentFor, folderWith } from "../support/places.ts";
import { DATA } from "./data.ts";

const FILES = { tags: ["tag-hierarchy", 1154], orders: ["sap-workorders", 11], operations: ["sap-operations", 17] };

test.each(DIALECTS)("Cognite's files go in by mappings alone and carry the whole journey, on %s", async (dialect) => {
  const folder = folderWith();
  cpSync("test/real-input/project", folder, { recursive: true });
  cpSync("examples/plant/walkdown.config.ts", join(folder, "walkdown.config.ts"));
  const walkdown = commandLine(folder, { ...(await environmentFor(dialect)), TZ: "Pacific/Auckland" });
  await walkdown.ok("model", "release");
  async function importAll(counter) {
    for (const [mapping, [file, rows]] of Object.entries(FILES)) {
      const result = await walkdown.json("import", join(DATA, `plant/cognite-${file}.csv`), "--mapping", mapping);
      expect(result).toEqual({ created: 0, updated: 0, unchanged: 0, errors: [], [counter]: rows });
    }
  }
  await importAll("created");
  await importAll("unchanged");

  const tags = new Map((await walkdown.json("objects", "--class", "Tag")).map(({ id, values }) => [id, values]));
  const lineOf = (tag) => (tag.PARENT ? [...lineOf(tags.get(tag.PARENT)), tag] : [tag]);
  const lines = [...tags.values()].map(lineOf);
  expect(new Set(lines.map(([root]) => root.CODE))).toEqual(new Set(["VAL-PH"]));
  expect(Math.max(...lines.map(({ length }) => length))).toBe(11);
  expect([...tags.values()].filter(({ INSTALLED }) => INSTALLED === "2015-10-06")).toHaveLength(77);
  const order = (await walkdown.json("objects", "--class", "Order")).find(({ values }) => values.CODE === "WO-001011");
  expect(order.values).toMatchObject({
    ROUTING: "001",
    DUE: "2024-10-10",
    START: "2024-10-01T05:00:00.000Z",
    STATUS: 0,
  });

  const server = await walkdown.serve();
  const erp = standInErp(server.standInUrl);
  const network = await cuttableLine(server.url);
  const phone = browserDevice();
  let page = await phone.open(network.url);
  await signIn(page, "technician", server.passwords.technician);
  await see(page, "Synced");
  await appIsInstalled(page);

  network.cut();
  await phone.close();
  page = await phone.open(network.url);
  await page.getByRole("button", { name: "Plant" }).click();
  await browse(page, ...lineOf(tags.get(order.values.ASSET)).map(({ NAME }) => NAME), order.values.NAME);
  await enter(page, "0010 2nd Stage Compressor Inspection", "11.5");
  await page.getByRole("button", { name: "Finish" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Not applicable" }).click();
  await see(page, "3 unsent");

  await phone.close();
  page = await phone.open(`${network.url}/objects/${order.id}`);
  await see(page, "3 unsent");
  await see(page, "All tasks done");
  await inspect(page, "cognite");
  await erp.switch("down");
  network.mend();
  await see(page, "The ERP has not taken it yet");

  const desk = await browserDevice(DESKTOP).open(`${server.url}/objects/${order.id}`);
  await signIn(desk, "admin", server.passwords.admin);
  await see(await task(desk, "0010 2nd Stage Compressor Inspection"), "11.5 h");
  await desk.goto(`${server.url}/cockpit/messages?status=ERROR`);
  await desk.getByRole("link", { name: /4000001011/ }).click();
  await see(desk.getByRole("region", { name: "Log" }), "answered 503");
  await erp.switch("up");
  await desk.getByRole("button", { name: "Restart", exact: true }).click();
  await see(page, "The ERP has it: document 5000001.");

  await importAll("unchanged");
  expect(await erp.documents()).toMatchObject([
    { payload: { tasks: [{ result: 11.5 }, { result: null, notApplicable: true }] } },
  ]);
});

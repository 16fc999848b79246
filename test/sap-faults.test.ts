import { setTimeout as sleep } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { groupBy } from "../src/base/collections.ts";
import { httpTransport, openDevice } from "../src/device/index.ts";
import { idocsFor } from "../src/maintenance/stand-in/idocs.ts";
import { writeIdocXml } from "../src/sap/idoc/index.ts";
import { commandLine } from "./support/cli.ts";
import { faultyNetwork } from "./support/faulty-network.ts";
import { environmentFor, folderWith, writeFiles } from "./support/places.ts";
import { seeded } from "./support/random.ts";
import { sapPmInterfaces } from "./support/sap-pm.ts";
import { standInSap } from "./support/stand-in.ts";

const POINTS_EACH = 20;

vi.setConfig({ testTimeout: 900_000 });

function plantWith(readings) {
  const ids = Array.from({ length: readings / POINTS_EACH }, (_, index) => String(2000 + index));
  return {
    equipment: ids.map((id) => ({ id })),
    orders: ids.map((id) => ({ id, equipment: id })),
    points: ids.flatMap((equipment) =>
      Array.from({ length: POINTS_EACH }, (_, index) => ({ id: `${equipment}${10 + index}`, equipment, unit: "bar" })),
    ),
  };
}

/**
 * Readings go from a device through the built server to the stand-in. Each order's IDoc comes twice, the device's
 * requests are lost and repeated, SAP loses every seventh reply, and at each of the `blows` the server is killed or SAP
 * is restarted. An operator follows the hub's advice on each message whose outcome is unknown.
 */
async function faultRun({
  dialect = "sqlite",
  readings = 1000,
  blows,
  faults = {},
  change = (text) => text,
  ...choices
}) {
  const folder = folderWith();
  let sap = await standInSap({ folder });
  const records = plantWith(readings);
  await sap.control("records", records);
  const project = folderWith();
  const walkdown = commandLine(project, { ...(await environmentFor(dialect)), ...sap.variables });
  await walkdown.ok("init", ".", "--example", "sap-pm");
  writeFiles(project, { "interfaces.yaml": change(sapPmInterfaces({ ...choices, polls: false, wait: "500ms" })) });
  let server = await walkdown.serve();
  const api = await walkdown.adminApi(server.url);

  async function messages(query) {
    const items = [];
    for (let cursor = ""; cursor !== undefined; ) {
      const page = await api.get(`/api/hub/messages?limit=200&${query}${cursor}`);
      items.push(...page.items);
      cursor = page.next === null ? undefined : `&cursor=${page.next}`;
    }
    return items;
  }

  const orders = records.orders.map(({ id }) => sap.system.tables.orders.get(id));
  const idocs = writeIdocXml(idocsFor(sap.system, { orders }));
  for (const _ of [1, 2]) await api.post("/sap/bc/idoc_xml", idocs, { "content-type": "text/xml" });
  await expect
    .poll(async () => (await messages("status=SUCC")).length, { timeout: 200_000, interval: 200 })
    .toBe(orders.length);

  const network = faultyNetwork(seeded(1));
  const device = await openDevice({ url: server.url, token: api.token, transport: network.wrap(httpTransport(api)) });
  const sync = () => device.sync().catch((error) => (error.isNetwork ? sync() : Promise.reject(error)));
  await sync();
  const entered = new Map(device.objects("Reading").map(({ values }, index) => [values.POINT, index + 0.5]));
  expect(entered.size).toBe(readings);

  // Down until all is handed in, so that the blows fall among postings however fast this machine is.
  await sap.switch("down");
  for (const order of device.objects("Order")) {
    for (const { id, values } of device.objects("Reading"))
      if (values.PACKAGE === order.id) await device.setValue(id, "VALUE", entered.get(values.POINT));
    await device.finishPackage(order.id);
    await sync();
  }
  for (const send of network.late) await send();
  await sap.control("faults", { loseEvery: 7, ...faults });
  await sap.switch("up");

  const posted = () => groupBy(sap.system.documentsOf("reading"), ({ payload }) => payload.point);
  const stopped = new Set();
  let lostReplies = 0;
  const due = [...blows];
  const isOpen = async (status) => (await api.get(`/api/hub/messages?limit=1&status=${status}`)).items.length > 0;
  // A message is looked for in each status twice, since it moves among them.
  for (let calm = 0; calm < 2; await sleep(100)) {
    if (due.length > 0 && posted().size >= (readings * (blows.length - due.length + 1)) / (blows.length + 2)) {
      if (due.shift() === "kill the server") {
        await server.stop("SIGKILL");
        server = await walkdown.serve({ port: new URL(server.url).port });
      } else {
        lostReplies += sap.system.counts.lostReplies;
        sap = await sap.restart();
      }
    }
    for (const { id, fields, outcomeUnknown } of await messages("status=ERROR")) {
      if (!outcomeUnknown) continue;
      stopped.add(fields.point);
      await api.post(`/api/hub/messages/${id}/${posted().has(fields.point) ? "acknowledge" : "restart"}`, {});
    }
    calm =
      (await isOpen("QUEUE")) || (await isOpen("PEND")) || (await isOpen("ERROR")) || due.length > 0 ? 0 : calm + 1;
  }

  const inSap = posted();
  const sent = groupBy(await messages("interface=readings"), ({ fields }) => fields.point);
  const pointsWhere = (holds) =>
    [...entered.keys()].filter((point) => holds(inSap.get(point) ?? [], sent.get(point) ?? [], point));
  return {
    flaws: {
      missing: pointsWhere((documents) => documents.length === 0),
      twice: pointsWhere((documents, own) => documents.length > 1 || own.length > 1),
      wrongValue: pointsWhere(([document], _, point) => document?.payload.value !== entered.get(point)),
      wrongNumber: pointsWhere(([document], [own]) => own?.status !== "ACK" && own?.reference !== document?.document),
      outOfOrder: [...groupBy(await messages("interface=readings"), ({ fields }) => fields.asset)]
        .filter(([, own]) => {
          const numbers = own
            .toSorted((a, b) => a.id - b.id)
            .map(({ fields }) => Number(inSap.get(fields.point)?.[0].document));
          return numbers.some((number, index) => number < numbers[index - 1]);
        })
        .map(([asset]) => asset),
    },
    documents: sap.system.documentsOf("reading").length,
    stopped: stopped.size,
    lostReplies: lostReplies + sap.system.counts.lostReplies,
    deviceFaults: network.faults,
  };
}

const BLOWS = ["kill the server", "restart SAP", "kill the server"];
const NONE = { missing: [], twice: [], wrongValue: [], wrongNumber: [], outOfOrder: [] };

test.each([
  ["OData that drops repeats", { route: "odata", repeatable: true }],
  ["RFC with SAP's check for duplicates, on PostgreSQL", { route: "bapi", dialect: "postgres" }],
])("each of 1,000 readings is posted exactly once over %s", async (_, choices) => {
  const run = await faultRun({ ...choices, blows: BLOWS });
  expect(run).toMatchObject({ flaws: NONE, stopped: 0 });
  expect(run.lostReplies).toBeGreaterThan(100);
  expect(Math.min(...Object.values(run.deviceFaults))).toBeGreaterThan(0);
});

test("where OData takes repeats, a reading whose reply is lost stops as unknown, and none of 1,000 is posted twice", async () => {
  const run = await faultRun({ route: "odata", faults: { repeatability: false }, blows: BLOWS });
  expect(run.flaws).toEqual(NONE);
  expect(run.stopped).toBeGreaterThanOrEqual(run.lostReplies);
  expect(run.lostReplies).toBeGreaterThan(100);
});

test("the run does find readings posted twice, once SAP's check for duplicates is left out", async () => {
  const change = (text) => text.replace("CHECK_CUSTOM_DUPREC: X", "");
  const run = await faultRun({ route: "bapi", readings: 100, change, blows: [] });
  expect(run.flaws.twice).not.toEqual([]);
  expect(run.documents).toBe(100 + run.lostReplies);
  expect(run.lostReplies).toBeGreaterThan(10);
});

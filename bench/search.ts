import { enqueue } from "../dist/hub/enqueue.js";
import { searchMessages } from "../dist/hub/monitor/search.js";
import { toPayload } from "../dist/hub/payload/parse.js";
import { median, OPERATOR, openHub, query, timed, verdict } from "./support.ts";

const SIZES = [100_000, 1_000_000];
const SAMPLES = 101;
const PAGE = 50;
const CHUNK = 5000;

const INTERFACES = "interfaces: { orders: { index: { order: order, plant: plant } } }";

/** Five messages share an order, a tenth a plant. One in a hundred has failed, and the oldest 20 wait in READY. */
const statusOf = (n) => (n < 20 ? "READY" : n % 100 === 0 ? "ERROR" : "SUCC");

/** Each with the number of messages that it must find. */
const SEARCHES = {
  "a rare index value": [(sample) => ({ fields: { order: String(100 + sample * 97) } }), 5],
  "a common index value": [(sample) => ({ fields: { plant: `P${sample % 10}` } }), PAGE],
  "a common and a rare value": [(sample) => ({ fields: { plant: "P0", order: String(100 + sample * 20) } }), 5],
  "an index value's beginning": [(sample) => ({ fields: { order: `${1900 + (sample % 100)}*` } }), PAGE],
  "a common status": [() => ({ status: ["SUCC"] }), PAGE],
  "ERROR, in one interface": [() => ({ status: ["ERROR"], interface: ["orders"] }), PAGE],
  "a rare, old status": [() => ({ status: ["READY"] }), 20],
  "two statuses": [() => ({ status: ["READY", "ERROR"] }), PAGE],
};

async function filled(server, size) {
  const opened = await openHub(server, INTERFACES);
  const { database, definition } = opened.hub;
  for (let start = 0; start < size; start += CHUNK) {
    const messages = Array.from({ length: CHUNK }, (_, offset) => {
      const order = Math.floor((start + offset) / 5);
      const payload = toPayload({ order, plant: `P${order % 10}` });
      return {
        definition: definition.interfaces.get("orders"),
        payload,
        user: "bench",
        columns: { status: statusOf(start + offset) },
      };
    });
    await database.write((tx) => enqueue(tx, messages));
  }
  // What autovacuum does by itself within a minute.
  if (opened.url) await query(opened.url, "vacuum analyze");
  return opened;
}

export async function search(postgres) {
  for (const [dialect, server] of Object.entries({ PostgreSQL: postgres, SQLite: undefined })) {
    const hubs = [];
    for (const size of SIZES) hubs.push(await filled(server, size));
    const ratios = [];
    for (const [name, [filterOf, expected]] of Object.entries(SEARCHES)) {
      const times = hubs.map(() => []);
      for (let sample = 0; sample < SAMPLES; sample++) {
        for (const [index, { hub }] of hubs.entries()) {
          const time = await timed(async () => {
            const { items } = await searchMessages(hub, OPERATOR, filterOf(sample), { limit: PAGE });
            if (items.length !== expected) throw new Error(`${name} found ${items.length} messages, not ${expected}.`);
          });
          times[index].push(time);
        }
      }
      const [small, large] = times.map(median);
      console.log(
        `  ${dialect}, ${name}: ${small.toFixed(2)} ms, ${large.toFixed(2)} ms, ratio ${(large / small).toFixed(2)}`,
      );
      ratios.push(large / small);
    }
    verdict(`${dialect}, the worst of them, 1,000,000 against 100,000`, Math.max(...ratios), { atMost: 2 });
    for (const { close } of hubs) await close();
  }
}

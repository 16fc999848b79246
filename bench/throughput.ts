import { setTimeout as sleep } from "node:timers/promises";
import { chunks } from "../dist/base/collections.js";
import { Worker } from "../dist/hub/engine/worker.js";
import { enqueue } from "../dist/hub/enqueue.js";
import { toPayload } from "../dist/hub/payload/parse.js";
import { fail, median, openBoss, openHub, query, timed, verdict } from "./support.ts";

const MESSAGES = 20_000;
const KEYS = 1000;
const ROUNDS = 5;
const PAYLOADS = Array.from({ length: MESSAGES }, (_, n) => ({ key: n % KEYS, n }));

const INTERFACES = `
interfaces:
  jobs: { index: { key: key }, queue: { key: "K_{key}" }, steps: [{ handler: step }] }`;

/** The whole of the "work" for both: it counts, and fails the benchmark if a key runs out of order. */
function orderCheck() {
  const next = Array.from({ length: KEYS }, (_, key) => key);
  const check = { count: 0, disorder: 0 };
  check.step = ({ key, n }) => {
    if (next[key] !== n) check.disorder++;
    next[key] = n + KEYS;
    check.count++;
  };
  check.confirm = async (url, completed) => {
    const [{ count }] = await query(url, `select count(*)::int from ${completed}`);
    if (check.disorder > 0 || check.count !== MESSAGES || count !== MESSAGES) {
      throw new Error(`${check.count} ran, ${check.disorder} out of order, and ${count} are kept as complete.`);
    }
  };
  return check;
}

async function runWalkdown(server) {
  const check = orderCheck();
  const { hub, url, close } = await openHub(server, INTERFACES, { step: ({ payload }) => check.step(payload) });
  const definition = hub.definition.interfaces.get("jobs");
  const storing = await timed(async () => {
    for (const chunk of chunks(PAYLOADS, KEYS)) {
      await hub.database.write((tx) =>
        enqueue(
          tx,
          chunk.map((value) => ({ definition, payload: toPayload(value), user: "bench" })),
        ),
      );
    }
  });
  await query(url, "analyze");
  // A running server has its connections open, as pg-boss has the one that it uses.
  const occupy = () => hub.database.read(({ connection }) => connection.execute("select pg_sleep(0.05)"));
  await Promise.all(Array.from({ length: 5 }, occupy));
  const worker = new Worker(hub, fail);
  const processing = await timed(async () => {
    await worker.start();
    while (check.count < MESSAGES) await sleep(2);
    await worker.stop();
  });
  await check.confirm(url, "hub_messages where status = 'SUCC' and runs = 1 and started_at > 0");
  await close();
  return { storing, processing };
}

/** Bare fetch-and-complete loops, which spare pg-boss the pauses of its own polling. */
async function runBoss(server, { batchSize, loops, partition }) {
  const check = orderCheck();
  const { boss, url, close } = await openBoss(server, { partition });
  const storing = await timed(async () => {
    for (const chunk of chunks(PAYLOADS, KEYS))
      await boss.insert(
        "jobs",
        chunk.map((data) => ({ data, singletonKey: `K_${data.key}` })),
      );
  });
  await query(url, "analyze");
  async function loop() {
    while (check.count < MESSAGES) {
      const jobs = await boss.fetch("jobs", { batchSize });
      for (const { data } of jobs) check.step(data);
      await (jobs.length > 0
        ? boss.complete(
            "jobs",
            jobs.map(({ id }) => id),
          )
        : sleep(2));
    }
  }
  const processing = await timed(() => Promise.all(Array.from({ length: loops }, loop)));
  await check.confirm(url, "pgboss.job where state = 'completed'");
  await close();
  return { storing, processing };
}

const rate = (milliseconds) => `${Math.round((1000 * MESSAGES) / milliseconds).toLocaleString("en")}/s`;

export async function throughput(server) {
  const trials = [];
  for (const partition of [false, true]) {
    for (const [batchSize, loops] of [
      [1000, 1],
      [500, 1],
      [500, 2],
      [250, 4],
    ]) {
      const settings = { batchSize, loops, partition };
      const { processing } = await runBoss(server, settings);
      console.log(`  tuning pg-boss ${JSON.stringify(settings)}: ${rate(processing)}`);
      trials.push({ settings, processing });
    }
  }
  const [{ settings }] = trials.sort((a, b) => a.processing - b.processing);

  const [ours, theirs] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(await runWalkdown(server));
    theirs.push(await runBoss(server, settings));
  }
  const compare = (label, timeOf) => {
    const [own, other] = [ours, theirs].map((runs) => median(runs.map(timeOf)));
    console.log(`  ${label}: Walkdown ${rate(own)}, pg-boss ${rate(other)}, ratio ${(other / own).toFixed(2)}`);
    return other / own;
  };
  compare("storing", ({ storing }) => storing);
  compare("storing and processing", ({ storing, processing }) => storing + processing);
  verdict(
    "messages processed, against pg-boss",
    compare("processing", ({ processing }) => processing),
    { atLeast: 1.5 },
  );
}

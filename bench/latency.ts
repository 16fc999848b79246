import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "../dist/hub/engine/worker.js";
import { accept } from "../dist/hub/intake.js";
import { toPayload } from "../dist/hub/payload/parse.js";
import { fail, median, OPERATOR, openBoss, openHub, verdict } from "./support.ts";

const WARM_UP = 100;
const SAMPLES = 300;

const INTERFACES = `
interfaces:
  jobs: { index: { key: key }, queue: { key: "K_{key}" }, steps: [{ handler: step }] }`;

async function walkdown(server, onStart) {
  const { hub, close } = await openHub(server, INTERFACES, { step: onStart });
  const worker = new Worker(hub, fail);
  await worker.start();
  return {
    send: (key) => accept(hub, worker, OPERATOR, { interface: "jobs", payload: toPayload({ key }) }),
    close: () => worker.stop().then(close),
  };
}

/** pg-boss has two ways to start a job without waiting for a poll. */
async function boss(server, onStart, wakeBy) {
  const notify = wakeBy === "LISTEN/NOTIFY";
  const { boss, close } = await openBoss(server, { notify }, { useListenNotify: notify });
  const worker = await boss.work("jobs", { pollingIntervalSeconds: 0.5 }, async () => onStart());
  async function send(key) {
    await boss.send("jobs", { key }, { singletonKey: `K_${key}` });
    if (!notify) boss.notifyWorker(worker);
  }
  return { send, close };
}

/** One message at a time into an idle system, the three taking turns. Accepted is when the sender's call returns. */
export async function latency(server) {
  let started;
  const onStart = () => started(performance.now());
  const systems = Object.entries({
    Walkdown: await walkdown(server, onStart),
    "pg-boss, LISTEN/NOTIFY": await boss(server, onStart, "LISTEN/NOTIFY"),
    "pg-boss, notifyWorker": await boss(server, onStart, "notifyWorker"),
  }).map(([name, system]) => ({ name, ...system, fromAccepted: [], fromCall: [] }));

  for (let key = -WARM_UP; key < SAMPLES; key++) {
    for (const system of systems) {
      const starting = new Promise((resolve) => {
        started = resolve;
      });
      const called = performance.now();
      await system.send(key);
      const accepted = performance.now();
      const start = await starting;
      if (key >= 0) {
        system.fromAccepted.push(start - accepted);
        system.fromCall.push(start - called);
      }
      await sleep(20);
    }
  }

  for (const { name, fromAccepted, fromCall, close } of systems) {
    console.log(
      `  ${name}: ${median(fromAccepted).toFixed(2)} ms from accepted, ${median(fromCall).toFixed(2)} ms from the call`,
    );
    await close();
  }
  const [own, ...others] = systems.map(({ fromAccepted }) => median(fromAccepted));
  verdict("accepted to started, against pg-boss's best", own / Math.min(...others), { atMost: 3 });
}

import { once } from "node:events";
import { seeded } from "../test/support/random.ts";
import { check } from "./check.ts";
import { gatherEvidence } from "./evidence.ts";
import { FAULTS } from "./faults.ts";
import { Hang, World } from "./world.ts";

export const DEFAULTS = {
  seed: 1,
  devices: 200,
  values: 100_000,
  /** One value in so many is a result, which goes to the ERP. */
  resultEvery: 10,
  /** How often each kind of fault strikes. */
  rounds: 2,
  /** Seconds, for DATABASE_TIMEOUT and the ERP's step. Devices wait three times as long. */
  timeout: 10,
  faults: Object.keys(FAULTS),
  /** Where de-duplication is switched off: "erp", "server". */
  sabotage: [],
};

/** One device in so many is offline at any time. */
const OFFLINE_EVERY = 5;
/** An offline stretch lasts for so many faults. */
const STRETCH = 3;
/** A sync may fail with these while something is down. Any other code is a defect. */
const OUTAGE_CODES = ["unreachable", "unavailable"];

const isAcknowledgedResult = ({ property, isAcknowledged }) => isAcknowledged && property === "RESULT";
const sum = (items, numberOf) => items.reduce((total, item) => total + numberOf(item), 0);

/** Resolves to the run's figures, with `breaches` by check: empty when all is well. */
export async function soak(given, { tell = () => {}, signal = new AbortController().signal } = {}) {
  const world = new World({ ...DEFAULTS, ...given });
  let report;
  try {
    const interrupted = once(signal, "abort").then(() => Promise.reject(signal.reason));
    interrupted.catch(() => {});
    await world.open();
    report = await Promise.race([interrupted, run(world, tell)]);
    return report;
  } finally {
    const isClean = report !== undefined && Object.keys(report.breaches).length === 0;
    await world.close({ keepsLogs: !isClean && world.options.sabotage.length === 0 });
  }
}

async function run(world, tell) {
  const { technicians, servers, options } = world;
  const start = performance.now();
  const effects = Object.fromEntries([...options.faults, "device offline with unsent values"].map((name) => [name, 0]));
  const hangs = [];
  const shift = new AbortController();
  const working = Promise.all(technicians.map((technician) => technician.work(shift.signal)));
  try {
    await Promise.race([working, strikeAll(world, effects, tell).then(() => calmDown(world))]);
  } catch (error) {
    if (!(error instanceof Hang)) throw error;
    hangs.push(error.message);
  } finally {
    shift.abort();
    for (const each of technicians) each.wake();
  }
  if (hangs.length === 0) await working;

  const evidence = await gatherEvidence(world);
  const failures = {};
  for (const [code, count] of technicians.flatMap((each) => Object.entries(each.failures)))
    failures[code] = (failures[code] ?? 0) + count;
  for (const kind of Object.keys(technicians[0].radio.faults))
    effects[`poor radio: ${kind}`] = sum(technicians, ({ radio }) => radio.faults[kind]);
  effects["contended value overwritten unseen"] = evidence.conflicts.length;

  const ofTheRun = {
    "nothing hangs": hangs,
    "no server ends by itself": servers.flatMap(({ crashes }) => crashes),
    "a sync fails only as an outage": Object.keys(failures).filter((code) => !OUTAGE_CODES.includes(code)),
    "every kind of fault took effect": Object.keys(effects).filter((name) => effects[name] === 0),
  };
  return {
    breaches: {
      ...Object.fromEntries(Object.entries(ofTheRun).filter(([, all]) => all.length > 0)),
      ...check(evidence),
    },
    effects,
    figures: {
      "values acknowledged": sum(technicians, ({ acknowledged }) => acknowledged),
      "values in the history": evidence.history.length,
      "results at the ERP": evidence.postings.length,
      "repeats that the ERP dropped": world.erp.counts.repeats,
      "runs taken up after a cut": await world.countTakeovers(),
      "failed syncs": sum(Object.values(failures), (count) => count),
      seconds: Math.round((performance.now() - start) / 1000),
    },
    evidence,
    logs: world.folder,
  };
}

/** Lets the values in by shares, one for each fault, so that every fault meets work however fast the machine is. */
async function strikeAll(world, effects, tell) {
  const { technicians, options } = world;
  const random = seeded(`${options.seed} faults`);
  const schedule = Array.from({ length: options.rounds }, () => shuffled(options.faults, random)).flat();
  const acknowledged = () => sum(technicians, (each) => each.acknowledged);
  await world.until("every device has the plant", () => technicians.every(({ device }) => device.ready));

  for (const [index, name] of schedule.entries()) {
    if (index % STRETCH === 0) {
      effects["device offline with unsent values"] += bringOnline(technicians);
      for (const each of shuffled(technicians, random).slice(0, technicians.length / OFFLINE_EVERY))
        each.isOffline = true;
    }
    const owed = sum(technicians, ({ ledger }) => ledger.filter(isAcknowledgedResult).length);
    const strike = FAULTS[name](world);
    const allowed = Math.round((options.values * (index + 1)) / schedule.length);
    for (const each of technicians) each.allowance = Math.ceil((allowed - each.number) / technicians.length);
    for (const each of technicians) each.wake();
    const tookEffect = await strike;
    if (tookEffect) effects[name]++;
    await world.until(
      `the devices get through after "${name}"`,
      () => technicians.every((each) => each.isOffline || each.acknowledged >= each.allowance),
      acknowledged,
    );
    // One share's backlog carries over into the next fault. More would be left for the calm at the end.
    const posted = () => world.erp.documents.length;
    await world.until(`the hub gets through after "${name}"`, () => posted() >= owed, posted);
    await deliverLate(technicians);
    const state = `${acknowledged()} values, ${posted()} at the ERP`;
    tell(`${index + 1}/${schedule.length} ${name}${tookEffect ? "" : " (missed)"}: ${state}`);
  }
  effects["device offline with unsent values"] += bringOnline(technicians);
}

/** Counts those who come back with unsent values. */
function bringOnline(technicians) {
  const offline = technicians.filter(({ isOffline }) => isOffline);
  for (const each of offline) each.isOffline = false;
  return offline.filter(({ device }) => device.unsent().length > 0).length;
}

/** The requests that a poor radio held back arrive after all, when nobody waits for their answers. */
function deliverLate(technicians) {
  return Promise.allSettled(technicians.flatMap(({ radio }) => radio.late.splice(0).map((send) => send())));
}

/** With the faults over, everything must finish by itself: nobody restarts a message or a server. */
async function calmDown(world) {
  const { technicians, servers } = world;
  for (const { radio } of technicians) radio.isCalm = true;
  for (const each of technicians) each.wake();
  await world.until("the servers are back", () => servers.every(({ isUp }) => isUp));
  await world.until(
    "every outbox is empty",
    () => technicians.every((each) => each.ledger.length === each.allowance && each.device.pending().length === 0),
    () => sum(technicians, (each) => each.acknowledged),
  );
  await deliverLate(technicians);
  await world.until(
    "the hub has nothing left to do",
    async () => (await world.count("(select from hub_messages where status <> 'SUCC' limit 1) open")) === 0,
    () => world.erp.documents.length,
  );
  await Promise.all(technicians.map((each) => world.until("a last sync gets through", () => each.sync())));

  const deaf = new Set(servers);
  for (const server of servers)
    server.database.on("reply", (bytes) => bytes.includes("roll call") && deaf.delete(server));
  await world.until("every server listens for signals again", async () => {
    await world.query("notify walkdown, 'roll call'");
    return deaf.size === 0;
  });
}

function shuffled(items, random) {
  const rest = [...items];
  return items.map(() => rest.splice(random.below(rest.length), 1)[0]);
}

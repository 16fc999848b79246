// 1,000 devices on a plant of 1,000,000 objects, against one server process on PostgreSQL. AREAS=10 runs a tenth.
import { existsSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { serve } from "../server.ts";
import { median, query, timed, verdict } from "../support.ts";
import { Phone } from "./phone.ts";
import { BRANCH, buildPlant, CREW, idOf } from "./plant.ts";

const AREAS = Number(process.env.AREAS ?? 100);
const CHANGES = 100;
const ROUNDS = 3;
const SAMPLES = 30;
const PATIENCE_MS = 3 * 60_000;

const seconds = (time) => `${(time / 1000).toFixed(1)} s`;
const ms = (time) => `${time.toFixed(time < 100 ? 2 : 0)} ms`;
const sum = (items, of) => items.reduce((total, each) => total + of(each), 0);

export async function load(postgres) {
  const sites = [];
  try {
    for (const areas of [Math.ceil(AREAS / 10), AREAS]) {
      const plant = await buildPlant(postgres, areas);
      sites.push({ ...plant, server: await serve(plant.folder, plant.url) });
    }
    const [{ size }] = await query(sites[1].url, "select pg_database_size(current_database()) / 1000000 as size");
    console.log(`  ${AREAS * CREW} devices, ${AREAS * BRANCH} objects, ${size} MB in PostgreSQL`);
    await comparePulls(sites);
    await lookUps(sites);
    await crowd(sites[1]);
  } finally {
    for (const { server, close } of sites) await server.stop().then(close);
  }
}

/** All devices do each thing at the same moment. The first error ends the run. */
async function crowd({ server, people, url, token, write }) {
  const phones = people.map((person) => new Phone(server.url, person));
  const databaseCpu = await databaseClock(url);
  let failure;
  const fail = (error) => {
    failure ??= error;
  };

  /** Lasts until `isDone` holds for every device and nothing is under way. */
  async function phase(label, start, isDone) {
    for (const phone of phones)
      Object.assign(phone, { received: 0, pulls: 0, emptyPages: 0, bytes: 0, longestWait: 0 });
    const before = { server: (await server.usage()).cpu, database: databaseCpu() };
    const time = await timed(async () => {
      await start();
      for (const end = Date.now() + PATIENCE_MS; !failure && !phones.every(isDone); await sleep(20))
        if (Date.now() > end) fail(new Error(`${label}: ${phones.filter(isDone).length} devices got what was due.`));
    });
    if (failure) throw failure;
    const { cpu, peakMegabytes } = await server.usage();
    const total = (key) => sum(phones, (phone) => phone[key]);
    console.log(
      `  ${label}: ${seconds(time)}; longest request ${seconds(Math.max(...phones.map((each) => each.longestWait)))}\n` +
        `    processor: server ${seconds(cpu - before.server)}, PostgreSQL ${seconds(databaseCpu() - before.database)}; ` +
        `peak ${peakMegabytes.toFixed(0)} MB; ${total("pulls")} pulls (${total("emptyPages")} put off), ` +
        `${total("received")} objects, ${(total("bytes") / 1e6).toFixed(0)} MB`,
    );
  }
  const all = (work) => () => Promise.all(phones.map(work));

  try {
    // The site, and a package with its check and its tag.
    await phase(
      "first sync and event stream",
      all((phone) => phone.sync().then(() => phone.listen(fail))),
      ({ received }) => received === 4,
    );
    await phase(
      "downloading a branch",
      all((phone) => phone.download(idOf(phone.area, 0))),
      ({ received }) => received === 1 + BRANCH + 2 * CREW,
    );
    const office = Object.assign(new Phone(server.url, {}), { headers: { authorization: `Bearer ${token}` } });
    await phase(
      "a push to all",
      () => office.call("/api/pushes", { kind: "content", message: "New rounds" }).then(() => office.close()),
      ({ status }) => status > 0,
    );
    await phase(
      "one change, which wakes all",
      () => write([{ id: "site", class: "Tag", values: { NOTE: "Shutdown" } }]),
      ({ received }) => received === 1,
    );
    const editsOf = ({ area }, number) =>
      Array.from({ length: CHANGES / CREW }, (_, index) => ({
        name: "setValue",
        object: idOf(area, 3000 + Math.floor(number / AREAS) * 500 + index * 41),
        property: "ROOM",
        value: "Moved",
      }));
    await phase(
      `${CHANGES / CREW} edits from each, to all of its crew`,
      all((phone, number) => phone.send(editsOf(phone, number))),
      ({ received }) => received === CHANGES,
    );
  } finally {
    await Promise.all(phones.map((phone) => phone.close()));
  }
  console.log("  errors: 0");
  verdict("the server's peak memory in GB", (await server.usage()).peakMegabytes / 1000, { atMost: 1 });
}

/** One device at a time, on the two plants in turn. */
async function comparePulls(sites) {
  const crews = sites.map(({ server, people }) =>
    people.filter(({ area }) => area === 0).map((person) => new Phone(server.url, person)),
  );
  for (const phone of crews.flat()) {
    await phone.sync();
    await phone.download("site", phone.levels);
    await phone.download(idOf(0, 0));
  }
  const cases = {
    "nothing new": [() => 0, 0],
    [`${CHANGES} changes`]: [() => 1, CHANGES],
    [`${CHANGES} changes in every branch`]: [({ areas }) => areas, CHANGES],
  };
  for (const [label, [areasOf, expected]] of Object.entries(cases)) {
    const [times, firsts] = [sites.map(() => []), sites.map(() => [])];
    for (let round = 0; round < ROUNDS; round++) {
      for (const site of sites) await site.write(scatteredEdits(areasOf(site), `${label} ${round}`));
      for (let sample = 0; sample <= SAMPLES; sample++) {
        for (const [index, crew] of crews.entries()) {
          const time = await timed(async () => {
            const { count, more } = await crew[sample % CREW].pull();
            if (count !== expected || more) throw new Error(`A pull of ${label} brought ${count} objects.`);
          });
          (sample === 0 ? firsts : times)[index].push(time);
        }
      }
      for (const phone of crews.flat()) await phone.sync();
    }
    const [small, large] = times.map(median);
    verdict(`a pull with ${label}, ${ms(large)} against ${ms(small)} on a tenth`, large / small, { atMost: 2 });
    console.log(`    the first device to ask: ${firsts.map(median).map(ms).reverse().join(" against ")}`);
  }
  for (const phone of crews.flat()) await phone.close();
}

/** The areas take turns, so one area's changes lie among all the others. */
function scatteredEdits(areas, note) {
  return Array.from({ length: areas * CHANGES }, (_, number) => ({
    id: idOf(number % areas, 100 + Math.floor(number / areas) * 97),
    class: "Tag",
    values: { NOTE: note },
  }));
}

/** What a device asks the server about objects that it lacks. A search of the whole plant would outlast the run. */
async function lookUps(sites) {
  for (const [index, { server, people, areas, write }] of sites.entries()) {
    await write([{ id: idOf(0, 77), class: "Tag", values: { CODE: "Needle-1" } }]);
    const phone = new Phone(server.url, people[0]);
    const scan = "/api/scan?code=needle-1";
    const paths = {
      "the first scan": scan,
      "a later scan": scan,
      ...(index === 0 && { "a search": "/api/search?text=needle" }),
    };
    for (const [label, path] of Object.entries(paths)) {
      const time = await timed(async () => {
        if (JSON.parse(await phone.call(path)).items[0]?.id !== idOf(0, 77)) throw new Error(`${path} found nothing.`);
      });
      console.log(`  ${label} among ${areas * BRANCH} objects: ${ms(time)}`);
    }
    await phone.close();
  }
}

/** Gives the processor time of all of PostgreSQL's processes, past and present. Only Linux tells it. */
async function databaseClock(url) {
  const [{ pid }] = await query(url, "select split_part(pg_read_file('postmaster.pid'), E'\\n', 1) as pid");
  const children = `/proc/${pid}/task/${pid}/children`;
  function ticksOf(id) {
    try {
      return sum(readFileSync(`/proc/${id}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 15), Number);
    } catch {
      return 0;
    }
  }
  return () =>
    existsSync(children) ? 10 * sum([pid, ...readFileSync(children, "utf8").match(/\d+/g)], ticksOf) : Number.NaN;
}

// A first sync and a push, against PouchDB with express-pouchdb. Both servers are processes of their own on an embedded
// database on disk, and both clients keep their data in memory.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createToken } from "../dist/auth/tokens.js";
import { chunks } from "../dist/base/collections.js";
import { openDevice } from "../dist/device/index.js";
import { releaseTexts } from "../dist/repository/releases.js";
import { openProject } from "../dist/server/project.js";
import { expectCount, MODEL, objectsOf } from "./browser/plant.ts";
import { serve, startProcess } from "./server.ts";
import { median, timed, verdict } from "./support.ts";

const OBJECTS = Number(process.env.OBJECTS ?? 100_000);
const EDITS = OBJECTS / 10;
/** PouchDB's default is 100. Each round takes another, and its fastest counts. Ours is the median. */
const BATCH_SIZES = [500, 2000, 5000];

export async function replication() {
  if (!existsSync("bench/pouchdb/node_modules"))
    execFileSync("npm", ["ci", "--ignore-scripts"], { cwd: "bench/pouchdb", stdio: "inherit" });
  const folder = mkdtempSync(join(tmpdir(), "walkdown-bench-"));
  const objects = objectsOf(OBJECTS);
  const sides = [];
  try {
    for (const start of [walkdown, pouchdb]) {
      mkdirSync(join(folder, start.name));
      sides.push({ ...(await start(join(folder, start.name), objects)), name: start.name, rounds: [] });
    }
    for (const [round, batchSize] of BATCH_SIZES.entries()) {
      const edited = objects.filter((_, index) => index % 10 === round).map(({ id }) => id);
      for (const side of sides) side.rounds.push(await measure(side, edited, `Round ${round}`, batchSize));
    }
    const [ours, theirs] = sides;
    for (const [label, key, atLeast] of [
      [`first sync of ${OBJECTS} objects`, "pull", 5],
      [`pushing ${EDITS} edits`, "push", 2],
    ]) {
      const own = median(ours.rounds.map((round) => round[key]));
      const best = Math.min(...theirs.rounds.map((round) => round[key]));
      verdict(`${label}, ${own.toFixed(0)} ms against PouchDB's best ${best.toFixed(0)} ms`, best / own, { atLeast });
    }
  } finally {
    for (const { server } of sides) await server.stop();
    rmSync(folder, { recursive: true });
  }
}

async function measure({ name, server, open, countStored }, edited, note, batchSize) {
  const client = await open(batchSize);
  const cpu = async () => (await server.usage()).cpu + (process.cpuUsage().user + process.cpuUsage().system) / 1000;
  const lines = [];
  async function step(label) {
    const before = await cpu();
    const time = await timed(client[label]);
    lines.push(`${label} ${time.toFixed(0)} ms (processor ${((await cpu()) - before).toFixed(0)} ms)`);
    return time;
  }
  const pull = await step("pull");
  expectCount(await client.count(), OBJECTS);
  await client.edit(edited, note);
  const push = await step("push");
  expectCount(await countStored(edited, note), EDITS);
  await client.close();
  console.log(`  ${name}${name === "pouchdb" ? `, batches of ${batchSize}` : ""}: ${lines.join(", ")}`);
  return { pull, push };
}

async function walkdown(folder, objects) {
  const model = `${MODEL}\ncontexts: { Field: { groups: [technicians] } }`;
  writeFileSync(join(folder, "model.yaml"), model);
  const { database, repository } = await openProject(folder, { DATABASE_URL: "" });
  await releaseTexts(database, { model, templates: {}, user: "bench" });
  const edits = objects.map(({ change, ...edit }) => edit);
  await repository.write((writer) => writer.write(edits, { source: "import", sourceName: "bench", user: "bench" }));
  const token = await createToken(database, { name: "ann", groups: ["technicians"] });
  const server = await serve(folder);
  return {
    server: { ...server, stop: () => server.stop().then(() => database.close()) },
    async open() {
      const device = await openDevice({ url: server.url, token });
      return {
        pull: () => device.sync(),
        count: () => device.graph.size,
        async edit(ids, note) {
          for (const id of ids) await device.setValue(id, "NOTE", note);
        },
        push: () => device.sync({ fetch: false }),
        close: () => device.close(),
      };
    },
    countStored: async (_, note) =>
      (await database.db.selectFrom("objects").select("id").where("data", "like", `%"${note}"%`).execute()).length,
  };
}

async function pouchdb(folder, objects) {
  const { PouchDB } = await import("./pouchdb/peer.js");
  const server = await startProcess("bench/pouchdb/server.js", [folder]);
  const remote = new PouchDB(`${server.url}/plant`);
  for (const some of chunks(objects, 5000))
    await remote.bulkDocs(some.map(({ id, change, ...doc }) => ({ _id: id, ...doc })));
  const read = async (from, keys) => (await from.allDocs({ keys, include_docs: true })).rows.map(({ doc }) => doc);
  return {
    server,
    open(batchSize) {
      const local = new PouchDB(`device-${batchSize}`, { adapter: "memory" });
      const options = { batch_size: batchSize, return_docs: false };
      let since;
      return {
        pull: () => local.replicate.from(remote, options),
        count: async () => (await local.info()).doc_count,
        async edit(ids, note) {
          since = (await local.info()).update_seq;
          await local.bulkDocs(
            (await read(local, ids)).map((doc) => ({ ...doc, values: { ...doc.values, NOTE: note } })),
          );
        },
        // Without `since`, a first push would offer the server every document that it has just sent.
        push: () => local.replicate.to(remote, { ...options, since }),
        close: () => local.destroy(),
      };
    },
    countStored: async (ids, note) => (await read(remote, ids)).filter(({ values }) => values.NOTE === note).length,
  };
}

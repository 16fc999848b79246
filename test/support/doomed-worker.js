// A hub worker that kills itself with signal 9 at the Nth point of its work on a message. The points are: before each
// statement of a writing transaction, before and after each commit, and before and after each HTTP call.
import { writeSync } from "node:fs";
import { Worker } from "../../dist/hub/engine/worker.js";
import { openProject } from "../../dist/server/project.js";
import { CRASH_CODE } from "./crash-code.js";

const [folder, fatalPoint] = process.argv.slice(2);
let points = 0;
function point(name) {
  if (++points !== Number(fatalPoint)) return;
  writeSync(1, name);
  process.kill(process.pid, "SIGKILL");
}

const project = await openProject(folder, process.env, CRASH_CODE);
const { engine } = project.database;
const transaction = engine.transaction;
engine.transaction = async (purpose, work) => {
  // Heartbeats come at their own times, and would make the numbering differ from run to run.
  let counts = purpose === "write";
  const result = await transaction(purpose, async (connection) => {
    const value = await work({
      execute(sql, parameters) {
        counts &&= !sql.includes("hub_workers");
        if (counts) point(sql.slice(0, 40));
        return connection.execute(sql, parameters);
      },
    });
    if (counts) point("before commit");
    return value;
  });
  if (counts) point("after commit");
  return result;
};

const realFetch = globalThis.fetch;
globalThis.fetch = async (url, init) => {
  point(`before ${url.pathname}`);
  const response = await realFetch(url, init);
  point(`after ${url.pathname}`);
  return response;
};

await new Worker(project.hub, console.error).start();
setInterval(async () => {
  const open = await project.database.db
    .selectFrom("hub_messages")
    .select("id")
    .where("status", "in", ["QUEUE", "PEND"])
    .execute();
  if (open.length === 0) process.exit(0);
}, 200);

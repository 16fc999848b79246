// `npm run bench [NAME…]`. Each figure is a ratio of two things measured in this run.
import { cpus } from "node:os";
import { startPostgres } from "../test/support/postgres.ts";
import { device } from "./device.ts";
import { idocs } from "./idocs.ts";
import { imports } from "./import.ts";
import { latency } from "./latency.ts";
import { load } from "./load/index.ts";
import { replication } from "./replication.ts";
import { rfc } from "./rfc.ts";
import { search } from "./search.ts";
import { templates } from "./templates.ts";
import { throughput } from "./throughput.ts";

const BENCHMARKS = { throughput, latency, search, device, replication, load, imports, idocs, rfc, templates };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = chosen.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(BENCHMARKS).join(", ")}.`);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
const postgres = await startPostgres();
try {
  for (const name of chosen) {
    console.log(`\n${name}`);
    await BENCHMARKS[name](postgres.url);
  }
} finally {
  postgres.stop();
}

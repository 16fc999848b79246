// `npm run bench [throughput] [latency] [search] [device] [imports]`. Each figure is a ratio of two things measured in this run.
import { cpus } from "node:os";
import { startPostgres } from "../test/support/postgres.ts";
import { device } from "./device.ts";
import { imports } from "./import.ts";
import { latency } from "./latency.ts";
import { search } from "./search.ts";
import { throughput } from "./throughput.ts";

const BENCHMARKS = { throughput, latency, search, device, imports };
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

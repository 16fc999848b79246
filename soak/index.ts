// `npm run soak -- --help`. See docs/faults.md.
import { cpus } from "node:os";
import { Command, InvalidArgumentError, Option } from "commander";
import { CHECKS } from "./check.ts";
import { DEFAULTS, soak } from "./run.ts";

const BREACHES_SHOWN = 5;

function count(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

const options = new Command("npm run soak --")
  .description("Enters values on many devices while everything around them fails, and checks what became of each.")
  .option("--seed <n>", "decides the values, and the order of the faults", count, DEFAULTS.seed)
  .option("--devices <n>", "devices", count, DEFAULTS.devices)
  .option("--values <n>", "values, over all devices", count, DEFAULTS.values)
  .option("--result-every <n>", "one value in so many goes to the ERP", count, DEFAULTS.resultEvery)
  .option("--rounds <n>", "how often each kind of fault strikes", count, DEFAULTS.rounds)
  .option("--timeout <seconds>", "how long a connection may be silent", count, DEFAULTS.timeout)
  .addOption(
    new Option("--sabotage <where...>", "switch de-duplication off, to see the run fail").choices(["erp", "server"]),
  )
  .parse()
  .opts();

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, ${JSON.stringify(options)}\n`);
// PostgreSQL is no child of this process, and would outlive it.
const stop = new AbortController();
for (const name of ["SIGINT", "SIGTERM"]) process.on(name, () => stop.abort());
const { breaches, effects, figures, logs } = await soak(options, { tell: console.log, signal: stop.signal }).catch(
  (error) => {
    console.error(stop.signal.aborted ? "Stopped." : error);
    process.exit(1);
  },
);

for (const table of [effects, figures]) {
  console.log();
  for (const [name, number] of Object.entries(table))
    console.log(`${number.toLocaleString("en").padStart(9)}  ${name}`);
}
console.log();
for (const name of new Set([...Object.keys(CHECKS), ...Object.keys(breaches)])) {
  const found = breaches[name] ?? [];
  console.log(found.length === 0 ? `ok      ${name}` : `FAILED  ${name} (${found.length})`);
  for (const breach of found.slice(0, BREACHES_SHOWN)) console.log(`          ${breach}`);
}
if (Object.keys(breaches).length > 0) {
  if (!options.sabotage) console.log(`\nThe servers' logs are in ${logs}.`);
  process.exitCode = 1;
}

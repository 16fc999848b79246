// Imports of CSV and XML into SQLite, each in a process of its own, against parsing the file and a bare bulk insert.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { verdict } from "./support.ts";

const [SMALL, LARGE] = [100_000, 1_000_000];
const COLUMNS = ["name", "maker", "flow", "installed", "parent"];

const MODEL = `classes:
  Tag:
    properties:
      CODE: { type: string }
      NAME: { type: string }
      MAKER: { type: string }
      FLOW: { type: double }
      INSTALLED: { type: date }
      PARENT: { type: link, target: Tag }`;

const MAPPINGS = {
  csv: `class: Tag
key: { CODE: code }
properties: { NAME: name, MAKER: maker, FLOW: flow, INSTALLED: installed }
references: { PARENT: { key: { CODE: parent } } }`,
  xml: `<UbikXMLMap><Import><Tag MetaClass="Tag"><Identifier><code>CODE</code></Identifier>
<Property><name>NAME</name><maker>MAKER</maker><flow>FLOW</flow><installed>INSTALLED</installed></Property>
<Reference><parent TargetType="Tag">PARENT</parent></Reference></Tag></Import></UbikXMLMap>`,
};

function fileOf(format, size) {
  const rows = Array.from({ length: size }, (_, index) => {
    const installed = new Date(Date.UTC(1995, 0, index % 11_000)).toISOString().slice(0, 10);
    const cells = [
      `Feed pump ${index}`,
      `Maker ${index % 50}`,
      (index % 9973) / 10,
      installed,
      index > 0 ? `T-${Math.floor((index - 1) / 20)}` : "",
    ];
    if (format === "csv") return [`T-${index}`, ...cells].join();
    return `<Tag code="T-${index}">${COLUMNS.map((name, at) => `<${name}>${cells[at]}</${name}>`).join("")}</Tag>`;
  });
  return (
    format === "csv" ? [["code", ...COLUMNS].join(), ...rows] : ["<UbikXMLData>", ...rows, "</UbikXMLData>"]
  ).join("\n");
}

function measure(format, size, jobs) {
  const folder = mkdtempSync(join(tmpdir(), "walkdown-bench-"));
  for (const [name, text] of Object.entries({
    "model.yaml": MODEL,
    mapping: MAPPINGS[format],
    rows: fileOf(format, size),
  }))
    writeFileSync(join(folder, name), text);
  const results = jobs.map((job) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, ["bench/import-job.js", job, format, folder], {
      encoding: "utf8",
    });
    if (status !== 0 && !stderr.includes("heap out of memory")) throw new Error(stderr);
    return status === 0 ? JSON.parse(stdout) : undefined;
  });
  rmSync(folder, { recursive: true });
  if (results.some((result) => result && result.objects !== size))
    throw new Error(`Not ${size} objects: ${JSON.stringify(results)}`);
  return results;
}

export function imports() {
  for (const format of ["csv", "xml"]) {
    const [floor, first, again] = measure(format, SMALL, ["floor", "import", "import"]);
    verdict(
      `${format}, ${first.time.toFixed(0)} ms in ${first.megabytes} MB against a floor of ${floor.time.toFixed(0)} ms`,
      first.time / floor.time,
      { atMost: 4 },
    );
    console.log(`  the same again: ${again.time.toFixed(0)} ms, ${again.written} written`);
    const [large] = process.env.SKIP_MILLION ? [null] : measure(format, LARGE, ["import"]);
    if (large === undefined) console.log("  a million: out of memory (MISSED)");
    if (!large) continue;
    verdict(`a million, ${large.time.toFixed(0)} ms`, large.time / first.time, { atMost: 12 });
    verdict("its memory in MB", large.megabytes, { atMost: 500 });
  }
}

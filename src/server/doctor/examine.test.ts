import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { statfs } from "node:fs/promises";
import { join } from "node:path";
import { generate } from "selfsigned";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { MODEL } from "../../../test/support/model.ts";
import { DIALECTS, folderWith, writeFiles } from "../../../test/support/places.ts";
import { testPlant } from "../../../test/support/plant.ts";
import { freePort } from "../../../test/support/postgres.ts";
import { createToken } from "../../auth/tokens.ts";
import { enqueueOne } from "../../hub/enqueue.ts";
import { seal } from "../../hub/objects/sealed.ts";
import { toPayload } from "../../hub/payload/parse.ts";
import { SCHEMA_VERSION } from "../../store/migrate.ts";
import { examine } from "./examine.ts";

vi.mock("node:fs/promises", async (original) => ({ ...(await original()), statfs: vi.fn() }));
const setFreeBytes = (bavail) => statfs.mockResolvedValue({ bavail, blocks: 1e11, bsize: 1 });
beforeEach(() => void setFreeBytes(5e10));

const DAY_MS = 24 * 60 * 60_000;
const configOf = (config) => ({ "walkdown.config.ts": `export default ${JSON.stringify(config)};` });

/** Each warning and error as a line. All of them must have a fix. */
async function faultsIn({ directory, environment = {} }, check) {
  const findings = await examine(directory, environment);
  const faults = findings.filter((each) => /warning|error/.test(each.status) && (!check || each.check === check));
  expect(faults.filter(({ fix }) => !fix)).toEqual([]);
  return faults.map(({ status, check: name, message }) => `${status} ${name}: ${message}`);
}

const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

describe.each(DIALECTS)("on %s", (dialect) => {
  test("a sound plant passes every check, and an older or newer schema is told and left as it is", async () => {
    const plant = await testPlant(dialect, { files: { "model.yaml": MODEL } });
    const findings = await examine(plant.directory, plant.environment);
    expect(findings.map(({ status }) => status)).toEqual(Array(12).fill("ok"));

    await plant.sql(`delete from schema_versions where version = ${SCHEMA_VERSION}`);
    expect(await faultsIn(plant)).toEqual(matching(`warning schema: The database has schema ${SCHEMA_VERSION - 1}`));
    await plant.sql(`insert into schema_versions values (${SCHEMA_VERSION}), (${SCHEMA_VERSION + 1})`);
    expect(await faultsIn(plant)).toEqual(matching("error schema: A newer Walkdown"));
  });

  test("it finds a mapping that the model has left behind", async () => {
    const mapping = (property) => `class: Tag\nkey: { ${property}: code }`;
    const files = { "mappings/new.yaml": mapping("CODE"), "mappings/old.yaml": mapping("NUMBER") };
    expect(await faultsIn(await testPlant(dialect, { files }), "mappings")).toEqual(
      matching("warning mappings: mappings/old.yaml:2: .*NUMBER"),
    );
  });

  test("it finds an unreleased model, unreadable credentials, an expiring token and stuck messages", async () => {
    const plant = await testPlant(dialect, {
      interfaces: "interfaces: { job: { queue: { key: Q } } }",
      files: { "model.yaml": MODEL.replace("HEAD", "LIFT") },
      env: { WALKDOWN_SECRET: "a".repeat(32) },
    });
    const message = { definition: plant.hub.definition.interfaces.get("job"), payload: toPayload({}), user: "test" };
    for (const columns of [{ due_at: 1 }, { created_at: 1 }, { status: "ERROR" }, { interface: "gone" }])
      await plant.database.write((tx) => enqueueOne(tx, { ...message, columns }));
    const settings = JSON.stringify({ sealedAuth: seal({ WALKDOWN_SECRET: "b".repeat(32) }, "Bearer x") });
    await plant.sql(`insert into hub_proxies values ('partner', '${settings}')`);
    await createToken(plant.database, { name: "erp" });
    await plant.sql(`update tokens set expires_at = ${Date.now() + DAY_MS}`);

    expect((await faultsIn(plant)).sort()).toEqual(
      matching(
        "error messages: A message of job has been due",
        "error secrets: The proxy partner: .* another WALKDOWN_SECRET",
        "warning messages: A queue has held a message of job",
        "warning messages: gone is no longer declared",
        "warning messages: job has 1 message in ERROR",
        "warning model: model.yaml and templates/ are not what release 1",
        'warning secrets: The token "erp" is valid until',
      ),
    );
  });

  test("it finds a clock that is behind", async () => {
    const plant = await testPlant(dialect);
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() - DAY_MS });
    onTestFinished(() => vi.useRealTimers());
    const behind = dialect === "postgres" ? ["error clock: This clock is .* s behind PostgreSQL's"] : [];
    expect(await faultsIn(plant)).toEqual(matching(...behind, "warning clock: .* yet to come"));
  });
});

test("it checks the files without a database, and creates none", async () => {
  const files = {
    "model.yaml": "classes: { Tag: { extends: Missing } }",
    "interfaces.yaml": `interfaces: { job: { watch: { folder: model.yaml/in }, steps: [{ http: { url: "\${ERP}" } }] } }`,
    ...configOf({ standInErp: true, host: "0.0.0.0" }),
  };
  const directory = folderWith(files);
  expect(await faultsIn({ directory, environment: { WALKDOWN_SECRET: "short" } })).toEqual(
    matching(
      "warning config: The stand-in is on",
      "warning database: .* is not there yet",
      "error model: model.yaml:1.*Missing",
      "error interfaces: interfaces.yaml:1.*ERP is not set",
      "error secrets: WALKDOWN_SECRET is too short",
      "error folders: .* for the interface job, cannot be written to",
      "warning tls: Over plain HTTP",
    ),
  );
  expect(readdirSync(directory).sort()).toEqual(Object.keys(files).sort());
});

test("it goes on after wrong settings and a database that is away, and shows no password", async () => {
  const environment = { DATABASE_URL: `postgres://plant:hunter22@127.0.0.1:${await freePort()}/plant` };
  const faults = await faultsIn({ directory: folderWith(configOf({ prot: 1 })), environment });
  expect(faults).toEqual(matching("error config: .*prot", "error database: PostgreSQL cannot be reached"));
  expect(faults.join()).not.toContain("hunter22");
});

test("it finds a damaged file, an open data folder and a disk that fills", async () => {
  const plant = await testPlant("sqlite");
  const [{ rootpage }] = await plant.sql("select rootpage from sqlite_master where name = 'history'");
  await plant.database.close();
  const file = join(plant.dataDirectory, "walkdown.db");
  writeFileSync(file, readFileSync(file).fill(7, (rootpage - 1) * 4096, rootpage * 4096));
  chmodSync(plant.dataDirectory, 0o755);
  setFreeBytes(2e9);
  expect(await faultsIn(plant)).toEqual(
    matching("error database: .*damaged", "warning secrets: Every user", "warning disk: .* 2.0 GB left of 100.0 GB"),
  );
  setFreeBytes(1e6);
  expect(await faultsIn(plant, "disk")).toEqual(matching("error disk"));
});

test.each([
  [90, "plant.example", []],
  [3, "plant.example", ["warning tls: The certificate expires"]],
  [-1, "other.example", ["error tls: The certificate expired", "error tls: The certificate is not for other.example"]],
])("a certificate with %i days left, at %s", async (days, host, expected) => {
  const validity = {
    notBeforeDate: new Date(Date.now() - 9 * DAY_MS),
    notAfterDate: new Date(Date.now() + days * DAY_MS),
  };
  const pem = await generate([{ name: "commonName", value: "plant.example" }], {
    keyType: "ec",
    algorithm: "sha256",
    ...validity,
  });
  const directory = folderWith(configOf({ url: `https://${host}`, tls: { cert: "cert.pem", key: "key.pem" } }));
  expect(await faultsIn({ directory }, "tls")).toEqual(matching("error tls: .*needs a PEM certificate"));
  writeFiles(directory, { "cert.pem": pem.cert, "key.pem": pem.private });
  expect(await faultsIn({ directory }, "tls")).toEqual(matching(...expected));
});

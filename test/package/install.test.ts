import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { commandLine } from "../support/cli.ts";
import { standInErp } from "../support/field.ts";
import { folderWith } from "../support/places.ts";
import { copyCheckout, offerSqliteBinary, run } from "./npm.ts";

const COMPILER = resolve("node_modules/typescript/bin/tsc");
const PATIENCE = { timeout: 60_000 };
const SHIPPED = [
  /^(package\.json|README\.md|LICENSE|bin\/walkdown\.js)$/,
  /^dist\/(?!web\/).*\.(js|d\.ts)$/,
  /^dist\/web\/(.*\.(js|mjs|css|br|html|svg|png|wasm|pfb|webmanifest)|licenses\.txt|pdf\/LICENSE\w*)$/,
  /^docs\/([\w-]+\.md|images\/[\w-]+\.(png|webp))$/,
  /^schemas\/\w+\.json$/,
  /^examples\/[\w-]+\/(?!data\/)/,
  /^deploy\/(?!.*\.tgz$)/,
];

const scratch = mkdtempSync(join(tmpdir(), "walkdown-package-"));
const repository = join(scratch, "walkdown");
let npm;
let tarball;

beforeAll(async () => {
  const environment = await offerSqliteBinary(join(scratch, "prebuilds"));
  npm = (folder, ...args) => run(folder, "npm", args, environment);
  await copyCheckout(repository);
  tarball = join(repository, (await npm(repository, "pack")).trim().split("\n").at(-1));
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test("the package holds the product, and no test or stray file", async () => {
  const files = (await run(scratch, "tar", ["-tzf", tarball]))
    .trim()
    .replaceAll(/^package\//gm, "")
    .split("\n");
  expect(files.filter((file) => /\.test\.|\/\./.test(file) || !SHIPPED.some((kind) => kind.test(file)))).toEqual([]);
  expect(files).toEqual(expect.arrayContaining(["LICENSE", "dist/web/sw.js", "dist/web/licenses.txt"]));
});

test.each([
  // Strict, so that a dependency which wants a newer Node fails the install.
  ["npm pack", () => [tarball, "--engine-strict"]],
  ["a git address", () => [`git+${pathToFileURL(repository)}`]],
])("installed from %s, its exports have their types and a reading reaches the ERP once", async (_, source) => {
  const manifest = { private: true, type: "module", allowScripts: { "better-sqlite3": true } };
  const folder = folderWith({ "package.json": JSON.stringify(manifest) });
  await npm(folder, "install", ...source());
  const tools = ["typescript", "vite", "react", "@types/better-sqlite3", "@types/pg", "@types/ws"];
  expect(tools.filter((name) => existsSync(join(folder, "node_modules", name)))).toEqual([]);
  const { packages } = JSON.parse(readFileSync(join(folder, "package-lock.json"), "utf8"));
  expect(Object.keys(packages).filter((path) => packages[path].hasInstallScript)).toEqual([
    "node_modules/better-sqlite3",
  ]);

  cpSync("test/package/consumer", folder, { recursive: true });
  await run(folder, process.execPath, [COMPILER]);

  const { walkdown, server } = await startExample(join(folder, "node_modules/.bin/walkdown"));
  const token = await walkdown.ok("token", "create", "ann", "--group", "technicians");
  expect(JSON.parse(await run(folder, process.execPath, ["main.js", server.url, token.trim()]))).toEqual({
    refusal: "invalid_value",
    unsent: 0,
    padded: "000004000731",
    handlers: ["handlers"],
  });

  await expect
    .poll(() => walkdown.json("hub", "messages"), PATIENCE)
    .toMatchObject({ items: [{ interface: "confirmations", status: "SUCC" }] });
  const documents = await standInErp(server.standInUrl).documents();
  expect(documents).toMatchObject([{ payload: { event: "finished", by: "ann" } }]);
  expect(documents[0].payload.tasks.map(({ result }) => result)).toContain(6.7);
  expect([await server.stop(), server.errors()]).toEqual([0, ""]);
});

test("installed globally, the command serves the example", async () => {
  const prefix = folderWith();
  await npm(prefix, "install", "--global", "--prefix", prefix, "--allow-scripts=better-sqlite3", tarball);
  const { walkdown } = await startExample(join(prefix, "bin/walkdown"));
  expect((await walkdown.ok("--version")).trim()).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
});

/** In a folder with no node_modules above it, as a project usually is. */
async function startExample(bin) {
  const walkdown = commandLine(folderWith(), {}, bin);
  await walkdown.ok("init", ".", "--example", "plant");
  const server = await walkdown.serve();
  const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(server.url)).text());
  expect((await fetch(new URL(script, server.url))).headers.get("content-type")).toContain("javascript");
  return { walkdown, server };
}

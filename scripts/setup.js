// Installs and builds, each only when its inputs have changed. Plain JavaScript, because it runs before any install.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** Runs a program in the checkout, and ends this one if it fails. */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

export function ensureInstalled() {
  if (!isCurrent(INSTALL)) install();
}

function install() {
  console.error("Installing dependencies. Where no prebuilt SQLite is reachable, compiling it takes up to 3 minutes.");
  // `ci` starts from nothing, which a changed lock file alone does not call for.
  const command = existsSync(join(root, INSTALL.stamp)) ? "install" : "ci";
  // Under `npm pack --dry-run` or `npm install --global`, this install would inherit their flags.
  const flags = ["--include=dev", "--global=false", "--dry-run=false", "--no-audit", "--no-fund"];
  run("npm", [command, ...flags], { shell: process.platform === "win32", stdio: ["inherit", 2, 2] });
}

export function ensureBuilt({ force = false } = {}) {
  if (!force && isCurrent(BUILD)) return;
  console.error("Building.");
  rmSync(join(root, "dist"), { recursive: true, force: true });
  run(process.execPath, [COMPILER, "--noCheck"]);
  run(process.execPath, ["node_modules/vite/bin/vite.js", "build", "--logLevel=warn"], {
    env: { ...process.env, NODE_ENV: "production" },
  });
  markCurrent(BUILD);
}

/** npm calls this at the end of every install, and before it packs a checkout, which may have had none. */
export function ensurePrepared() {
  if (existsSync(join(root, COMPILER))) markCurrent(INSTALL);
  else if (!isCurrent(BUILD)) install();
}

const COMPILER = "node_modules/typescript/bin/tsc";

/** The native SQLite module is tied to Node's ABI, so each ABI has a stamp of its own. */
const INSTALL = { stamp: `node_modules/.walkdown-${process.versions.modules}`, inputs: ["package-lock.json"] };
const BUILD = { stamp: "dist/.stamp", inputs: ["src", "package-lock.json", "tsconfig.json", "vite.config.ts"] };

function isCurrent({ stamp, inputs }) {
  return existsSync(join(root, stamp)) && readFileSync(join(root, stamp), "utf8") === fingerprint(inputs);
}

function markCurrent({ stamp, inputs }) {
  writeFileSync(join(root, stamp), fingerprint(inputs));
}

function fingerprint(inputs) {
  const hash = createHash("sha256");
  const add = (path) => {
    if (!existsSync(join(root, path)) || path.endsWith(".test.ts")) return;
    if (statSync(join(root, path)).isFile()) hash.update(path).update(readFileSync(join(root, path)));
    else for (const name of readdirSync(join(root, path)).sort()) add(join(path, name));
  };
  inputs.forEach(add);
  return hash.digest("hex");
}

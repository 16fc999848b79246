// Starts a throw-away cluster with the machine's own PostgreSQL programs.
import { execFile, execFileSync } from "node:child_process";
import { chownSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { findProgram, PATH_FOLDERS } from "./programs.ts";

const NOBODY = 65534;
const DEBIAN_VERSIONS = "/usr/lib/postgresql";

/** POSTGRES_BIN, else the PATH, else the newest of Debian's, which are not on it. Never a skip. */
function findPrograms() {
  const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS).sort((a, b) => b - a) : [];
  const usual = [...PATH_FOLDERS, ...versions.map((version) => join(DEBIAN_VERSIONS, version, "bin"))];
  const chosen = process.env.POSTGRES_BIN;
  // A client package has some of the programs, but not the server.
  const folder = (chosen ? [resolve(chosen)] : usual).find((one) => findProgram("postgres", [one]));
  if (folder) return { initdb: findProgram("initdb", [folder]), pg_ctl: findProgram("pg_ctl", [folder]) };
  if (chosen) throw new Error(`POSTGRES_BIN: ${chosen} holds no "postgres" program.`);
  throw new Error(
    'No PostgreSQL server. Install 15 or later ("apt install postgresql" on Debian), or set POSTGRES_BIN to its bin folder.',
  );
}

export async function startPostgres() {
  const { initdb, pg_ctl } = findPrograms();
  const home = mkdtempSync(join(tmpdir(), "walkdown-postgres-"));

  // PostgreSQL refuses to run as root.
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (user.uid) chownSync(home, NOBODY, NOBODY);
  const call = (program, ...args) => [
    program,
    ["-D", join(home, "data"), ...args],
    { ...user, cwd: home, stdio: "pipe" },
  ];
  const run = (...args) => execFileSync(...call(...args));
  const log = join(home, "log");

  const port = await freePort();
  run(initdb, "--auth=trust", "--username=postgres", "--encoding=UTF8", "--locale=C", "--no-sync");
  const settings = `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c max_connections=200`;
  run(pg_ctl, "--wait", "--log", log, "-o", settings, "start");
  return {
    url: `postgres://postgres@127.0.0.1:${port}`,
    log: () => readFileSync(log, "utf8"),
    /** `mode` is "fast", or "immediate" for a crash. */
    restart: (mode) =>
      promisify(execFile)(...call(pg_ctl, "--wait", "--timeout=600", "--log", log, `--mode=${mode}`, "restart")),
    stop() {
      run(pg_ctl, "--wait", "--mode=immediate", "stop");
      rmSync(home, { recursive: true, force: true });
    },
  };
}

export function freePort() {
  return new Promise((found) => {
    const server = createServer().listen(0, "127.0.0.1", () => {
      const { port } = server.address();
      server.close(() => found(port));
    });
  });
}

export default async function setup(project) {
  const { url, stop } = await startPostgres();
  project.provide("postgres", url);
  return stop;
}

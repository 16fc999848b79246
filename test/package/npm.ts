import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";

/** Runs a program to its end, and gives its output. A failure has both outputs in its message. */
export async function run(folder, command, args, environment = {}) {
  const env = { ...process.env, NODE_ENV: undefined, ...environment };
  const { stdout } = await promisify(execFile)(command, args, { cwd: folder, env, maxBuffer: 1 << 26 }).catch((error) =>
    Promise.reject(new Error(`${error.message}\n${error.stdout}`)),
  );
  return stdout;
}

/** Commits the checkout's files, as they are now, to a new repository in which nothing is installed or built. */
export async function copyCheckout(folder) {
  const listed = await run(".", "git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const path of listed.split("\0").filter((each) => existsSync(each))) cpSync(path, join(folder, path));
  const git = (...args) => run(folder, "git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args]);
  await git("init", "--quiet");
  await git("add", "--all");
  await git("commit", "--quiet", "--no-gpg-sign", "--message", "Copy");
}

/**
 * Offers the checkout's SQLite binary as a prebuilt one, which saves compiling it for each install. An install that
 * picks a newer better-sqlite3 passes it over. Gives the environment for npm.
 */
export async function offerSqliteBinary(folder) {
  const own = resolve("node_modules/better-sqlite3");
  const { version } = JSON.parse(readFileSync(join(own, "package.json"), "utf8"));
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  mkdirSync(folder);
  await run(own, "tar", ["-czf", join(folder, name), "build/Release/better_sqlite3.node"]);
  return { npm_config_better_sqlite3_local_prebuilds: folder };
}

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { apiClient } from "./http.ts";

export const BIN = fileURLToPath(new URL("../../bin/walkdown.js", import.meta.url));

/** Runs the built command as a user would, in a project folder and with a test's own database. */
export function commandLine(folder, environment = {}, bin = BIN) {
  const options = { cwd: folder, env: { ...process.env, DATABASE_URL: "", ...environment }, maxBuffer: 1 << 28 };

  const run = (...args) =>
    new Promise((resolve) => {
      execFile(process.execPath, [bin, ...args], options, (error, stdout, stderr) =>
        resolve({ status: error?.code ?? 0, stdout, stderr }),
      ).stdin.end();
    });

  async function ok(...args) {
    const { status, stdout, stderr } = await run(...args);
    if (status !== 0) throw new Error(`walkdown ${args.join(" ")} ended with ${status}:\n${stderr}${stdout}`);
    return stdout;
  }

  async function serve({ port = 0, env = {} } = {}) {
    const child = spawn(process.execPath, [bin, "serve", "--port", String(port)], {
      ...options,
      env: { ...options.env, ...env },
    });
    const exited = once(child, "exit");
    const stop = async (signal = "SIGTERM") => {
      child.kill(signal);
      return (await exited)[0];
    };
    onTestFinished(() => stop("SIGKILL"));

    let [output, errors] = ["", ""];
    child.stderr.on("data", (data) => {
      errors += data;
    });
    await new Promise((resolve, reject) => {
      child.stdout.on("data", (data) => {
        output += data;
        if (output.includes("For a new one")) resolve();
      });
      exited.then(() => reject(new Error(`The server ended:\n${errors}`)));
    });
    return { ...readBanner(output), output, errors: () => errors, stop, exited, pid: child.pid };
  }

  const adminApi = async (url) => apiClient(url, (await ok("token", "create", "test", "--admin")).trim());
  return { run, ok, json: async (...args) => JSON.parse(await ok(...args, "--json")), serve, adminApi };
}

function readBanner(output) {
  const passwords = [...output.matchAll(/Sign in as (\S+) with the password (\S+)/g)].map(([, ...pair]) => pair);
  return {
    url: /running at (\S+)/.exec(output)[1],
    standInUrl: /Stand-in ERP\s+(\S+)\//.exec(output)?.[1],
    passwords: Object.fromEntries(passwords),
  };
}

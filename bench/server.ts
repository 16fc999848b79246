// Servers as processes of their own, so that their memory and processor time can be told apart.
import { fork } from "node:child_process";
import { once } from "node:events";

const REPORTER = "data:text/javascript,process.on('message', () => process.send(process.resourceUsage()))";

/** Starts a script that prints "running at URL" once it listens. SERVER_NODE_OPTIONS=--cpu-prof profiles it. */
export async function startProcess(script, args, environment = {}) {
  const child = fork(script, args, {
    execArgv: ["--import", REPORTER, ...(process.env.SERVER_NODE_OPTIONS?.split(" ") ?? [])],
    env: { ...process.env, ...environment },
    stdio: ["ignore", "pipe", "inherit", "ipc"],
  });
  const exited = once(child, "exit");
  const url = await new Promise((resolve, reject) => {
    child.stdout.on("data", (data) => {
      const [, found] = /running at (\S+)/.exec(data) ?? [];
      if (found) resolve(found);
    });
    exited.then(() => reject(new Error(`${script} has ended.`)));
  });
  return {
    url,
    async usage() {
      child.send("usage");
      const [{ userCPUTime, systemCPUTime, maxRSS }] = await once(child, "message");
      return { cpu: (userCPUTime + systemCPUTime) / 1000, peakMegabytes: (maxRSS * 1024) / 1e6 };
    },
    async stop() {
      child.disconnect();
      child.kill();
      await exited;
    },
  };
}

export function serve(folder, databaseUrl = "") {
  return startProcess("bin/walkdown.js", ["serve", "--project", folder, "--port", "0"], { DATABASE_URL: databaseUrl });
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { Line } from "../test/support/line.ts";

export const BIN = fileURLToPath(new URL("../bin/walkdown.js", import.meta.url));

const RESTART_MS = 200;

/** A `walkdown serve` process with a line on each side. It is started again whenever it ends, as systemd would. */
export class Server {
  /** How it ended, each time that it did so unasked after a good start. */
  crashes = [];
  #child;
  #supervision;
  #isStopped = false;

  static async start(name, { folder, databaseUrl, erpUrl, timeout }) {
    const server = new Server();
    const [front, database, erp] = await Promise.all(["http://127.0.0.1", databaseUrl, erpUrl].map(Line.to));
    Object.assign(server, { name, front, database, erp });
    const env = { ...process.env, DATABASE_URL: database.url, DATABASE_TIMEOUT: String(timeout), ERP_URL: erp.url };
    server.#supervision = server.#supervise(folder, env);
    return server;
  }

  get isUp() {
    return this.front.port !== undefined;
  }

  /** Resolves to whether it was signal 9 that ended it. */
  async kill() {
    const child = this.#child;
    if (child.exitCode !== null || child.signalCode !== null) return false;
    child.kill("SIGKILL");
    return (await once(child, "exit"))[1] === "SIGKILL";
  }

  /** Gives the function that lets it go on. */
  suspend() {
    const child = this.#child;
    child.kill("SIGSTOP");
    return () => child.kill("SIGCONT");
  }

  async stop() {
    this.#isStopped = true;
    await this.kill();
    await this.#supervision;
    for (const line of [this.front, this.database, this.erp]) line.close();
  }

  async #supervise(folder, env) {
    const log = createWriteStream(join(folder, `${this.name}.log`));
    for (; !this.#isStopped; await sleep(RESTART_MS)) {
      this.#child = spawn(process.execPath, [BIN, "serve", "--port", "0"], { cwd: folder, env });
      this.#child.stderr.pipe(log, { end: false });
      this.#child.stdout.on("data", (text) => {
        const port = /running at \S+:(\d+)/.exec(text)?.[1];
        if (port) this.front.port = Number(port);
      });
      const [status, signal] = await once(this.#child, "close");
      if (this.isUp && signal !== "SIGKILL") this.crashes.push(`${this.name} ended with ${signal ?? status}`);
      this.front.port = undefined;
    }
    await new Promise((resolve) => log.end(resolve));
  }
}

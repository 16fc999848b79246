import { execFile } from "node:child_process";
import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { Turns } from "../dist/base/turns.js";
import { startStandIn } from "../dist/maintenance/stand-in/start.js";
import { startPostgres } from "../test/support/postgres.ts";
import { query } from "./evidence.ts";
import { writePlant } from "./plant.ts";
import { BIN, Server } from "./server.ts";
import { Technician } from "./technician.ts";

const SERVERS = ["one", "two", "three"];
/** All 200 in one instant would only test how a small machine sheds load. */
const SYNCS_AT_ONCE = 24;
const LOOK_MS = 200;

/** The product has not come back from a fault. */
export class Hang extends Error {}

/** A PostgreSQL, three servers, the stand-in ERP and the technicians, all on loopback. */
export class World {
  servers = [];
  technicians = [];
  #standIn;

  constructor(options) {
    this.options = options;
    /** Milliseconds. So far beyond every time limit that only a hang reaches it, not a busy machine. */
    this.patience = 60_000 + 20_000 * options.timeout;
  }

  async open() {
    const { options } = this;
    this.folder = writePlant(options);
    this.postgres = await startPostgres();
    this.databaseUrl = `${this.postgres.url}/postgres`;
    this.#standIn = await startStandIn({ port: 0, playsSap: false });
    this.erpUrl = this.#standIn.url;
    this.erp = this.#standIn.system;

    await this.#command("model", "release");
    await this.#command("import", "assets.csv", "--mapping", "assets.yaml");
    const token = (await this.#command("token", "create", "soak", "--admin")).trim();
    await this.query("create table bookings (result text)");
    // Neither is a switch of the product: the stand-in forgets its keys, and the table drops what is put into it.
    if (options.sabotage.includes("erp")) this.erp.repeatOf = () => undefined;
    if (options.sabotage.includes("server"))
      await this.query("create rule forget as on insert to mutations do instead nothing");

    for (const name of SERVERS) this.servers.push(await Server.start(name, { ...this, ...options }));
    const turns = new Turns(SYNCS_AT_ONCE);
    for (let number = 0; number < options.devices; number++)
      this.technicians.push(await Technician.open(number, token, this.servers, { ...options, turns }));
    await this.until("the servers start", () => this.servers.every(({ isUp }) => isUp));
  }

  async close({ keepsLogs }) {
    await Promise.all(this.servers.map((server) => server.stop()));
    await this.#standIn?.close();
    this.postgres?.stop();
    if (!keepsLogs) rmSync(this.folder, { recursive: true, force: true });
  }

  query(text) {
    return query(this.databaseUrl, text);
  }

  async count(rows) {
    return (await this.query(`select count(*)::integer from ${rows}`))[0].count;
  }

  /** Runs that were cut off, and taken up again. */
  countTakeovers() {
    return this.count("hub_log where class = 'HUB' and number = '004'");
  }

  /** Whether something comes to hold. The patience lasts for as long as `progress` keeps changing. */
  async soon(holds, progress = () => 0) {
    let [mark, deadline] = [undefined, 0];
    for (; !(await holds()); await sleep(LOOK_MS)) {
      if (mark !== progress()) [mark, deadline] = [progress(), performance.now() + this.patience];
      if (performance.now() > deadline) return false;
    }
    return true;
  }

  async until(what, holds, progress) {
    if (!(await this.soon(holds, progress))) throw new Hang(`Waited in vain until ${what}.`);
  }

  async #command(...args) {
    const env = { ...process.env, DATABASE_URL: this.databaseUrl, ERP_URL: this.erpUrl };
    return (await promisify(execFile)(process.execPath, [BIN, ...args], { cwd: this.folder, env })).stdout;
  }
}

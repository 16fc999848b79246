import { randomBytes } from "node:crypto";
import pg from "pg";
import { Mutex } from "../base/mutex.ts";
import { Link } from "./postgres-link.ts";

export const SIGNAL_CHANNEL = "walkdown";

const BEATS_PER_TIMEOUT = 6;
/** Short enough for a new lookout to speak for this process's long statements before they are given up. */
const LOOKOUT_BEATS = 2;

/** The name is "walkdown PROCESS TIMEOUTs NUMBER". The rest lets the network's own checks notice a dead peer. */
const INTRODUCTION = `
  select set_config('application_name', $1, false), set_config('tcp_keepalives_idle', $2, false),
    set_config('tcp_keepalives_interval', $2, false), set_config('tcp_keepalives_count', '3', false)`;

/** A process is dead when none of its sessions has sent a statement for as long as its own timeout. */
const SESSIONS = `
  select application_name as name, wait_event_type is distinct from 'Client' as "isWorking",
    bool_or(xact_start is not null) over process and
      now() - max(query_start) over process > split_part(application_name, ' ', 3)::interval as "isOfTheDead"
  from pg_stat_activity
  where datname = current_database() and usename = session_user and application_name ~ '^walkdown \\w+ \\d+s \\d+$'
  window process as (partition by split_part(application_name, ' ', 2))`;

const END_SESSIONS = "select pg_terminate_backend(pid) from pg_stat_activity where application_name = any($1)";

interface SessionRow {
  name: string;
  isWorking: boolean;
  isOfTheDead: boolean | null;
}

/**
 * Finds connections that are dead at one end and open at the other. A time limit on statements could not: an import may
 * rightly work, or be waited for, for an hour. So one more connection, the lookout, asks the database what each session
 * is doing. Its questions also show other processes that this one lives, and it is the one that hears signals.
 */
export class Watch {
  readonly #prefix: string;
  readonly #beatMs: number;
  readonly #timer: NodeJS.Timeout;
  readonly #links = new Map<string, Link>();
  readonly #asking = new Mutex();
  #named = 0;
  #lookout: Link | undefined;
  #isLooking = false;
  #isStopped = false;
  #onSignal: ((signal: string) => void) | undefined;

  constructor(
    private readonly settings: pg.ClientConfig,
    private readonly timeoutSeconds: number,
    private readonly isBusy: () => boolean,
  ) {
    this.#prefix = `walkdown ${randomBytes(6).toString("hex")} ${timeoutSeconds}s `;
    this.#beatMs = (timeoutSeconds * 1000) / BEATS_PER_TIMEOUT;
    // Beats are counted instead of time, so that a busy event loop here is not taken for silence there.
    this.#timer = setInterval(() => this.#beat(), this.#beatMs).unref();
  }

  /** Watches a connection until it ends. */
  add(client: pg.Client): Link {
    const link = new Link(client, `${this.#prefix}${++this.#named}`);
    this.#links.set(link.name, link);
    client.once("end", () => this.#links.delete(link.name));
    return link;
  }

  /** Names a link's session, by which every process's lookout knows it. */
  async introduce(link: Link): Promise<void> {
    const keepAliveSeconds = Math.ceil(this.timeoutSeconds / 3);
    await link.run(() => link.client.query(INTRODUCTION, [link.name, String(keepAliveSeconds)]));
  }

  /** Signals only hurry things up, so one that is lost while the lookout reconnects does no harm. */
  listen(onSignal: (signal: string) => void): void {
    this.#onSignal = onSignal;
    this.#ask(`listen ${SIGNAL_CHANNEL}`).catch(ignore);
  }

  /** Not through the pool, whose every connection may be waiting for this very statement. */
  async cancel({ name }: Link): Promise<void> {
    await this.#ask("select pg_cancel_backend(pid) from pg_stat_activity where application_name = $1", [name]);
  }

  stop(): void {
    this.#isStopped = true;
    clearInterval(this.#timer);
    for (const link of this.#links.values()) link.close();
  }

  #beat(): void {
    const links = [...this.#links.values()];
    for (const link of links) link.beat();
    const reason = `no answer for ${this.timeoutSeconds} s`;
    if (this.#lookout && this.#lookout.doubts > LOOKOUT_BEATS) this.#lookout.drop(reason);
    // What cut one connection has cut all that fell silent with it. Found singly, each would hold the next one up.
    if (links.some(({ doubts }) => doubts >= BEATS_PER_TIMEOUT)) {
      for (const link of links) if (link.quiet >= BEATS_PER_TIMEOUT - 1) link.drop(reason);
    }
    if (!this.#isLooking && (this.#onSignal || this.#lookout || this.isBusy())) void this.#look();
  }

  async #look(): Promise<void> {
    this.#isLooking = true;
    try {
      const sessions = await this.#ask<SessionRow>(SESSIONS);
      for (const { name, isWorking } of sessions) if (isWorking) this.#vouchFor(this.#links.get(name));
      const isAbandoned = ({ name, isOfTheDead }: SessionRow): boolean =>
        name.startsWith(this.#prefix) ? !this.#links.has(name) : isOfTheDead === true;
      const abandoned = sessions.filter(isAbandoned).map(({ name }) => name);
      if (abandoned.length > 0) await this.#ask(END_SESSIONS, [abandoned]);
    } catch (error) {
      // A database that refuses, as it does with too many connections, is there. Otherwise the doubts grow.
      if (error instanceof pg.DatabaseError) for (const link of this.#links.values()) this.#vouchFor(link);
    } finally {
      this.#isLooking = false;
    }
  }

  #vouchFor(link: Link | undefined): void {
    if (link) link.doubts = 0;
  }

  #ask<Row extends pg.QueryResultRow>(sql: string, parameters?: unknown[]): Promise<Row[]> {
    return this.#asking.run(async () => {
      const link = this.#lookout?.isLost === false ? this.#lookout : await this.#postLookout();
      return (await link.run(() => link.client.query<Row>(sql, parameters))).rows;
    });
  }

  async #postLookout(): Promise<Link> {
    if (this.#isStopped) throw new Error("The database is closed.");
    const client = new pg.Client({ ...this.settings, connectionTimeoutMillis: LOOKOUT_BEATS * this.#beatMs });
    const link = this.add(client);
    this.#lookout = link;
    client.on("notification", ({ payload }) => this.#onSignal?.(payload ?? ""));
    try {
      await client.connect();
      await this.introduce(link);
      if (this.#onSignal) await link.run(() => client.query(`listen ${SIGNAL_CHANNEL}`));
      return link;
    } catch (error) {
      link.close();
      throw error;
    }
  }
}

function ignore(): void {}

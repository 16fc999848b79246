import { existsSync } from "node:fs";
import { toIso } from "../../base/json.ts";
import { formatBytes } from "../../base/words.ts";
import { readClockOffset } from "../../store/clock.ts";
import { connectDatabase } from "../../store/database.ts";
import { readSchemaVersion, SCHEMA_VERSION } from "../../store/migrate.ts";
import type { Session } from "../../store/session.ts";
import { locateDatabase } from "../project.ts";
import { error, needs, ok, orSound, type Subject, type Verdict, warning } from "./findings.ts";

const OLDEST_POSTGRES = 15;
/** Servers judge each other's leases, which last a few seconds, by their own clocks. */
const MOST_OFFSET_MS = 1000;
const MOST_AHEAD_MS = 60_000;

export async function checkDatabase(subject: Subject): Promise<Verdict[]> {
  const location = locateDatabase(subject.directory, subject.environment);
  if ("file" in location && !existsSync(location.file))
    return [
      warning(`${location.file} is not there yet.`, "The first start creates it. For PostgreSQL, set DATABASE_URL."),
    ];
  const connection = await connectDatabase(location);
  try {
    const verdicts = await (connection.dialect === "sqlite" ? checkSqlite(connection) : checkPostgres(connection));
    subject.connection = connection;
    return verdicts;
  } catch (cause) {
    await connection.close();
    throw cause;
  }
}

async function checkSqlite({ connection }: Session): Promise<Verdict[]> {
  const { rows } = await connection.execute<{ verdict: string; size: number }>(
    "select quick_check as verdict, page_count * page_size as size from pragma_quick_check, pragma_page_count, pragma_page_size limit 1",
  );
  const [{ verdict, size } = { verdict: "", size: 0 }] = rows;
  if (verdict === "ok") return [ok(`SQLite, ${formatBytes(size)}, undamaged.`)];
  return [error(`The SQLite file is damaged: ${verdict}`, 'Put a backup in its place with "walkdown restore".')];
}

async function checkPostgres({ connection }: Session): Promise<Verdict[]> {
  const { rows } = await connection.execute<Record<string, string | number>>(`
    select current_setting('server_version_num')::int / 10000 as version, current_setting('fsync') as fsync,
      current_setting('server_encoding') as encoding, current_setting('transaction_read_only') as read_only,
      current_setting('max_connections')::int as most, pg_database_size(current_database()) as size,
      (select sum(numbackends) from pg_stat_database) as used`);
  const { version, fsync, encoding, read_only, most, size, used } = rows[0] ?? {};
  return orSound(
    [
      Number(version) < OLDEST_POSTGRES &&
        error(`PostgreSQL ${version} is too old.`, `Upgrade to ${OLDEST_POSTGRES} or later.`),
      fsync !== "on" && error("PostgreSQL's fsync is off, so a power cut loses acknowledged work.", "Set fsync = on."),
      encoding !== "UTF8" &&
        error(
          `The database's encoding is ${encoding}.`,
          "Create one with ENCODING 'UTF8', and restore a backup into it.",
        ),
      read_only === "on" && error("The database is read-only.", "Point DATABASE_URL at the primary."),
      Number(used) > 0.8 * Number(most) &&
        warning(`${used} of PostgreSQL's ${most} connections are in use.`, "Raise max_connections."),
    ],
    `PostgreSQL ${version}, ${formatBytes(Number(size))}.`,
  );
}

export async function checkSchema(subject: Subject): Promise<Verdict[]> {
  if (!subject.connection) return needs("the database");
  const version = await readSchemaVersion(subject.connection);
  if (version === 0) return [warning("The database is empty.", 'Start a server, or fill it with "walkdown restore".')];
  if (version < SCHEMA_VERSION) {
    const fix = "Make a backup with the older Walkdown. Any other command of this one migrates it, for good.";
    return [warning(`The database has schema ${version}, and this Walkdown needs ${SCHEMA_VERSION}.`, fix)];
  }
  subject.database = subject.connection;
  return [ok(`Version ${version}.`)];
}

export async function checkClock({ database }: Subject): Promise<Verdict[]> {
  if (!database) return needs("the database");
  const offset = database.dialect === "postgres" ? await readClockOffset(database) : 0;
  const latest = Math.max(...(await latestTimes(database)));
  const fix = "Run NTP on every server and on the database's host.";
  return orSound(
    [
      Math.abs(offset) > MOST_OFFSET_MS &&
        error(
          `This clock is ${(Math.abs(offset) / 1000).toFixed(1)} s ${offset > 0 ? "ahead of" : "behind"} PostgreSQL's.`,
          fix,
        ),
      latest > Date.now() + MOST_AHEAD_MS &&
        warning(`Something was stored at ${toIso(latest)}, which by this clock is yet to come.`, fix),
    ],
    "It agrees with the database.",
  );
}

async function latestTimes({ db }: Session): Promise<number[]> {
  const rows = await Promise.all([
    db.selectFrom("audit_log").select("at").orderBy("id", "desc").limit(1).execute(),
    db.selectFrom("hub_messages").select("created_at as at").orderBy("id", "desc").limit(1).execute(),
    db.selectFrom("releases").select("released_at as at").execute(),
    db.selectFrom("hub_workers").select("alive_until as at").execute(),
  ]);
  return rows.flat().map(({ at }) => at);
}

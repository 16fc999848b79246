import { Gauge, Registry } from "prom-client";
import { groupBy } from "../../base/collections.ts";
import { type Backlog, countWorkers, readBacklog } from "../../hub/monitor/backlog.ts";
import type { Hub } from "../../hub/setup.ts";
import { OPEN_STATUSES } from "../../hub/status.ts";
import { readClockOffset } from "../../store/clock.ts";
import type { Session } from "../../store/session.ts";
import type { Project } from "../project.ts";
import { readRoom } from "./room.ts";

const DAY_MS = 24 * 60 * 60_000;
const UNDECLARED = "(undeclared)";

export function interfaceLabel({ definition }: Hub, name: string): string {
  return definition.interfaces.has(name) ? name : UNDECLARED;
}

/** What the database says now. But for the clock and the disk, every server gives the same. */
export async function readPlantGauges({ hub, database, dataDirectory }: Project): Promise<Registry> {
  const registry = new Registry();
  const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
    new Gauge({ name: `walkdown_${name}`, help, labelNames, registers: [registry] });

  const messages = gauge("hub_messages", "Messages that are not complete.", "interface", "status");
  const overdue = gauge("hub_backlog_age_seconds", "How long a due message has waited for a worker.", "interface");
  const blocked = gauge("hub_blocked_age_seconds", "The age of the oldest message that a queue holds.", "interface");
  const backlogs = groupBy(await readBacklog(database), (each) => interfaceLabel(hub, each.interface));
  for (const name of new Set([...hub.definition.interfaces.keys(), ...backlogs.keys()])) {
    const backlog = backlogs.get(name) ?? [];
    const longest = (time: (each: Backlog) => number): number => Math.max(0, ...backlog.map(time)) / 1000;
    for (const status of OPEN_STATUSES) messages.set({ interface: name, status }, 0);
    for (const { status, count } of backlog) messages.inc({ interface: name, status }, count);
    overdue.labels(name).set(longest(({ overdueMs }) => overdueMs));
    blocked.labels(name).set(longest(({ blockedMs }) => blockedMs));
  }

  const polls = gauge("hub_poll_failures", "A poll's failures in a row.", "interface");
  for (const poll of await database.db.selectFrom("sap_polls").select(["interface", "failures"]).execute())
    if (hub.definition.interfaces.get(poll.interface)?.poll) polls.labels(poll.interface).set(poll.failures);

  const devices = await countDevices(database);
  gauge("devices", "Devices that are not revoked.").set(devices.all);
  gauge("devices_active", "Devices that have synced within a day.").set(devices.active);
  gauge("conflicts_open", "Conflicts that nobody has reviewed.").set(await countOpenConflicts(database));
  gauge("servers", "Servers whose lease in the database is running.").set(await countWorkers(database));
  gauge("disk_free_bytes", "On the disk of the data folder.").set((await readRoom(dataDirectory)).free);
  if (database.dialect === "postgres")
    gauge("clock_offset_seconds", "This server's lead over PostgreSQL.").set((await readClockOffset(database)) / 1000);
  return registry;
}

function countDevices({ db }: Session): Promise<{ all: number; active: number }> {
  const since = Date.now() - DAY_MS;
  return db
    .selectFrom("devices")
    .select(({ fn }) => [
      fn.countAll<number>().as("all"),
      fn.countAll<number>().filterWhere("synced_at", ">", since).as("active"),
    ])
    .where("revoked_at", "is", null)
    .executeTakeFirstOrThrow();
}

async function countOpenConflicts({ db }: Session): Promise<number> {
  const open = db.selectFrom("conflicts").where("reviewed_at", "is", null);
  return (await open.select(({ fn }) => fn.countAll<number>().as("count")).executeTakeFirstOrThrow()).count;
}

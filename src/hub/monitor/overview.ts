import { sql } from "kysely";
import type { FailureGroup, InterfaceHealth, InterfaceSummary, Overview, Status, TrafficPoint } from "../../api/hub.ts";
import { groupBy } from "../../base/collections.ts";
import { toIso } from "../../base/json.ts";
import type { Principal } from "../../base/principal.ts";
import type { Session } from "../../store/session.ts";
import { TRAFFIC_BUCKET_MS } from "../engine/record.ts";
import { may } from "../rights.ts";
import { interfacesInUse } from "../sap/idoc/interfaces.ts";
import { UNASSIGNED } from "../sap/idoc/names.ts";
import { pollHealth } from "../sap/odata/poll-state.ts";
import type { Hub } from "../setup.ts";
import { OPEN_STATUSES } from "../status.ts";

const MOST_POINTS = 24;
const MOST_FAILURE_GROUPS = 50;

export async function listInterfaces(
  hub: Hub,
  principal: Principal,
  session: Session = hub.database,
): Promise<InterfaceSummary[]> {
  const holdsIdocs = (await lastMessageAt(session, UNASSIGNED)) !== null;
  return (holdsIdocs ? [...hub.definition.interfaces.values()] : interfacesInUse(hub.definition))
    .filter(({ name }) => may(hub, principal, "display", name))
    .map(({ name, description, processing, index, multiIndexes }) => ({
      name,
      description,
      processing,
      fields: index.map((field) => field.name),
      multiIndexFields: multiIndexes.flatMap(({ fields }) => fields.map((field) => field.name)),
    }));
}

/** It counts only messages that are not complete, so its cost does not grow with the history. */
export function showOverview(hub: Hub, principal: Principal, hours: number): Promise<Overview> {
  return hub.database.read(async (session) => {
    const groups = (await countOpen(session)).filter((group) => may(hub, principal, "display", group.interface));
    const byInterface = groupBy(groups, (group) => group.interface);
    const trafficOf = await readTraffic(session, hours);

    // Messages of an interface that is no longer declared must not drop out of sight.
    const listed = await listInterfaces(hub, principal, session);
    const names = new Set([...listed.map(({ name }) => name), ...byInterface.keys()]);
    const interfaces: InterfaceHealth[] = [];
    for (const name of names) {
      const open: InterfaceHealth["open"] = {};
      for (const { status, count } of byInterface.get(name) ?? []) open[status] = (open[status] ?? 0) + count;
      const description = hub.definition.interfaces.get(name)?.description ?? "No longer declared in interfaces.yaml";
      interfaces.push({
        name,
        description,
        open,
        lastMessageAt: await lastMessageAt(session, name),
        traffic: trafficOf(name),
        ...(hub.definition.interfaces.get(name)?.poll && { poll: await pollHealth(session, name) }),
      });
    }
    return { interfaces, failures: await describeFailures(session, groups) };
  });
}

type OpenGroup = {
  interface: string;
  status: Status;
  cause: string | null;
  count: number;
  newest: number;
  since: number;
};

/** A synchronous failure is left out: its caller has it, and nothing can be done to it here. */
function countOpen({ db }: Session): Promise<OpenGroup[]> {
  return db
    .selectFrom("hub_messages")
    .select(["interface", "status", "cause"])
    .select(({ fn }) => [
      fn.countAll<number>().as("count"),
      fn.max("id").as("newest"),
      fn.min("changed_at").as("since"),
    ])
    .where("status", "in", OPEN_STATUSES)
    .where(({ or, eb }) => or([eb("synchronous", "=", 0), eb("status", "!=", "ERROR")]))
    .groupBy(["interface", "status", "cause"])
    .execute();
}

async function describeFailures(session: Session, groups: OpenGroup[]): Promise<FailureGroup[]> {
  const failed = groups
    .filter(({ status }) => status === "ERROR")
    .sort((a, b) => b.count - a.count || b.newest - a.newest)
    .slice(0, MOST_FAILURE_GROUPS);
  const ids = failed.map(({ newest }) => newest);
  const examples = await session.db
    .selectFrom("hub_messages")
    .select(["id", "error"])
    .where(session.oneOf("id", ids))
    .execute();
  return failed.map((group) => ({
    interface: group.interface,
    cause: group.cause ?? "",
    error: examples.find(({ id }) => id === group.newest)?.error ?? "",
    count: group.count,
    since: toIso(group.since),
  }));
}

async function lastMessageAt({ db }: Session, name: string): Promise<string | null> {
  const row = await db
    .selectFrom("hub_messages")
    .select("created_at")
    .where("interface", "=", name)
    .orderBy("id", "desc")
    .limit(1)
    .executeTakeFirst();
  return row ? toIso(row.created_at) : null;
}

async function readTraffic({ db }: Session, hours: number): Promise<(name: string) => TrafficPoint[]> {
  const span = hours * 3_600_000;
  const step = Math.ceil(span / MOST_POINTS / TRAFFIC_BUCKET_MS) * TRAFFIC_BUCKET_MS;
  const length = Math.ceil(span / step);
  const start = (Math.floor(Date.now() / step) + 1 - length) * step;
  const rows = await db
    .selectFrom("hub_traffic")
    .select([
      "interface",
      sql<number>`(bucket - ${sql.lit(start)}) / ${sql.lit(step)}`.as("point"),
      sql<number>`cast(sum(succeeded) as bigint)`.as("succeeded"),
      sql<number>`cast(sum(failed) as bigint)`.as("failed"),
    ])
    .where("bucket", ">=", start)
    .groupBy(["interface", "point"])
    .execute();
  const byPlace = new Map(rows.map((row) => [`${row.point} ${row.interface}`, row]));
  return (name) =>
    Array.from({ length }, (_, point) => {
      const { succeeded = 0, failed = 0 } = byPlace.get(`${point} ${name}`) ?? {};
      return { at: toIso(start + point * step), succeeded, failed };
    });
}

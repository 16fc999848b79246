import { count } from "../../base/words.ts";
import { type Backlog, countWorkers, readBacklog } from "../../hub/monitor/backlog.ts";
import { error, needs, orSound, type Subject, type Verdict, warning } from "./findings.ts";

const MINUTE_MS = 60_000;
const OVERDUE_MS = 5 * MINUTE_MS;
const BLOCKED_MS = 60 * MINUTE_MS;

export async function checkMessages({ database, project }: Subject): Promise<Verdict[]> {
  if (!database) return needs("the database");
  const servers = await countWorkers(database);
  const isDeclared = (name: string): boolean => project?.hub.definition.interfaces.has(name) ?? true;
  const backlog = (await readBacklog(database)).flatMap((each) =>
    isDeclared(each.interface) ? judge(each, servers) : undeclared(each),
  );
  const failing = await database.db.selectFrom("sap_polls").selectAll().where("failures", ">", 0).execute();
  const polls = failing
    .filter((poll) => isDeclared(poll.interface))
    .map((poll) =>
      warning(
        `The poll of ${poll.interface} has failed ${count(poll.failures, "time")} in a row.`,
        'See the cause with "walkdown hub polls".',
      ),
    );
  return orSound([...backlog, ...polls], `None is stuck. ${count(servers, "server")} at work.`);
}

function judge(backlog: Backlog, servers: number): (Verdict | false)[] {
  const { interface: name, status, overdueMs, blockedMs } = backlog;
  const minutes = (time: number): string => count(Math.floor(time / MINUTE_MS), "minute");
  return [
    status === "ERROR" &&
      warning(
        `${name} has ${count(backlog.count, "message")} in ERROR.`,
        `Restart or acknowledge them in the Cockpit. "walkdown hub overview" lists the causes.`,
      ),
    overdueMs > OVERDUE_MS &&
      error(
        `A message of ${name} has been due for ${minutes(overdueMs)}.`,
        servers === 0 ? "No server is running. Start one." : "Its target is slow, or its concurrency too low.",
      ),
    blockedMs > BLOCKED_MS &&
      warning(
        `A queue has held a message of ${name} for ${minutes(blockedMs)}.`,
        '"walkdown hub queues" shows what it waits for.',
      ),
  ];
}

function undeclared({ interface: name, status, count: amount }: Backlog): Verdict {
  return warning(
    `${name} is no longer declared, and has ${count(amount, "message")} in ${status}.`,
    "Declare it again, or close the messages in the Cockpit.",
  );
}

import type { FieldEntry, Trace } from "../api/hub.ts";
import type { Principal } from "../base/principal.ts";
import { attempt, Problem } from "../base/problem.ts";
import { Access } from "../content/access.ts";
import { Display } from "../content/display.ts";
import { packageIdOf, tasksOf } from "../content/work.ts";
import { type MessageRow, readMessage } from "../hub/messages.ts";
import { matching } from "../hub/monitor/search.ts";
import { toSummary } from "../hub/monitor/summary.ts";
import { requireRightOn } from "../hub/rights.ts";
import type { Hub } from "../hub/setup.ts";
import { authorshipOf, changesOf } from "../repository/history.ts";
import { readObjects } from "../repository/object-rows.ts";
import { PastValues } from "../repository/past-values.ts";
import { Reader } from "../repository/reader.ts";
import type { Repository } from "../repository/repository.ts";

const MOST_ITEMS = 500;

/** Either end of a trace, or a message in the middle. */
export type TraceStart = { message: number } | { object: string } | { reference: string };

export function traceStart({
  message,
  object,
  reference,
}: {
  message?: number | undefined;
  object?: string | undefined;
  reference?: string | undefined;
}): TraceStart {
  if (message !== undefined) return { message };
  if (object !== undefined) return { object };
  if (reference) return { reference };
  throw new Problem("invalid_request", "Name a message, an object or a reference to start from.");
}

/** Follows work from the entries in the field, through every message that they set off, to the ERP's numbers. */
export async function showTrace(
  hub: Hub,
  repository: Repository,
  principal: Principal,
  start: TraceStart,
): Promise<Trace> {
  const subjectId = "object" in start ? await packageOrSelf(repository, start.object) : undefined;
  const messages = await messagesOf(hub, principal, start, subjectId);
  const first = messages.find(({ subject }) => subject !== null);
  const subject = subjectId ?? first?.subject;
  const trace: Trace = { subject: null, entries: [], messages: messages.map((row) => toSummary(hub, principal, row)) };
  if (!subject) return trace;

  return repository.read(async (snapshot) => {
    // An operator who may not read the plant still gets the messages.
    const access = attempt(() => new Access(snapshot.model, principal));
    if (access instanceof Problem) return trace;
    const upTo = subjectId === undefined ? first?.subject_change : undefined;
    return {
      ...trace,
      ...(await fieldSide(new Reader(snapshot.session, access), subject, upTo ?? snapshot.state.change)),
    };
  });
}

function packageOrSelf(repository: Repository, id: string): Promise<string> {
  return repository.read(async ({ session, model }) => {
    const [object] = await readObjects(session, [id]);
    return (object && packageIdOf(model, object)) ?? id;
  });
}

async function messagesOf(
  hub: Hub,
  principal: Principal,
  start: TraceStart,
  subject: string | undefined,
): Promise<MessageRow[]> {
  const { database } = hub;
  let found: MessageRow[];
  if ("message" in start) {
    const message = await readMessage(database, start.message);
    requireRightOn(hub, principal, "display", message);
    found = [message];
  } else {
    const filter = "reference" in start ? { reference: start.reference } : { subject };
    found = await matching(hub, database, principal, filter).orderBy("id", "desc").limit(MOST_ITEMS).execute();
    if ("reference" in start && found.length === 0) {
      throw new Problem("not_found", `No message has the document number ${start.reference}.`);
    }
  }
  const roots = found.map(({ id, trace_id }) => trace_id ?? id);
  return matching(hub, database, principal, {})
    .where(({ or }) => or([database.oneOf("id", roots), database.oneOf("trace_id", roots)]))
    .orderBy("id")
    .limit(MOST_ITEMS)
    .execute();
}

/** What devices wrote to the subject and its tasks, up to the change that the message was made at. */
async function fieldSide(reader: Reader, id: string, upTo: number): Promise<Omit<Trace, "messages">> {
  const { session } = reader;
  const past = await PastValues.for(reader);
  const tasks = await reader.explore((shown) => tasksOf(shown, id));
  const rows = await session.db
    .selectFrom("history")
    .selectAll()
    .where(session.oneOf("object_id", [id, ...tasks.map((task) => task.id)]))
    .where("source", "=", "device")
    .where("change", "<=", upTo)
    .orderBy("change", "desc")
    .limit(MOST_ITEMS)
    .execute();

  return reader.explore(({ model, get: lookup }) => {
    const display = new Display(model, lookup);
    const subject = lookup(id);
    const entries = rows.toReversed().flatMap((row): FieldEntry[] => {
      const object = lookup(row.object_id);
      const entry = object && past.show(object, { ...changesOf(row), ...authorshipOf(row) });
      if (!object || !entry) return [];
      const { user, sourceName: device, enteredAt, storedAt } = authorshipOf(row);
      const values = display.changes(object, entry);
      return [{ object: object.id, title: display.title(object), values, user, device, enteredAt, storedAt }];
    });
    return { subject: subject ? { id, title: display.title(subject) } : null, entries };
  });
}

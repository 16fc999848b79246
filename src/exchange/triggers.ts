import { v5 as deriveId } from "uuid";
import { Display } from "../content/display.ts";
import type { ContentEvent } from "../content/events.ts";
import { ObjectGraph } from "../content/graph.ts";
import { type ContentObject, type Lookup, linkOf, type Values } from "../content/objects.ts";
import { traitValues } from "../content/traits.ts";
import {
  isNotApplicable,
  isPackageFinished,
  packageRole,
  packageStatus,
  resultProperty,
  type TaskState,
  taskState,
  tasksOf,
} from "../content/work.ts";
import type { Trigger } from "../hub/definitions.ts";
import type { NewMessage } from "../hub/enqueue.ts";
import { newsOf } from "../hub/messages.ts";
import { toPayload } from "../hub/payload/parse.ts";
import type { Hub } from "../hub/setup.ts";
import { submit } from "../hub/submit.ts";
import type { Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { readReferrers } from "../repository/object-rows.ts";
import type { ContentWriter, Origin } from "../repository/writer.ts";
import { recordDeliveries } from "./deliveries.ts";

/** Any fixed UUID: it keeps the keys derived here apart from everyone else's. */
const KEY_NAMESPACE = "3f0c8f0e-5f1b-4d0a-9a57-6d1e2b7c4a90";

export interface ObjectSnapshot {
  id: string;
  class: string;
  title: string;
  values: Values;
  traits: Values;
}

export interface LinkedSnapshot extends ObjectSnapshot {
  /** What each link points to, since the receiver knows its own keys and not our ids. */
  links: Record<string, ObjectSnapshot>;
}

export interface TaskSnapshot extends LinkedSnapshot {
  state: TaskState;
  result: Value | null;
  unit: string | null;
  notApplicable: boolean;
}

/** The payload of a message that a trigger makes. */
export interface TriggerPayload {
  event: ContentEvent["kind"];
  at: string;
  by: string;
  object: LinkedSnapshot;
  /** These three only for a work package. */
  finished?: boolean;
  technicallyFinished?: boolean;
  tasks?: TaskSnapshot[];
}

/** Enqueues a message for each interface whose trigger an event meets, in the transaction that wrote the content. */
export async function fireTriggers(
  hub: Hub,
  writer: ContentWriter,
  events: ContentEvent[],
  origin: Origin,
): Promise<void> {
  const messages: NewMessage[] = [];
  for (const definition of hub.definition.interfaces.values()) {
    const { trigger } = definition;
    const met = trigger?.from.includes(origin.source)
      ? events.filter((event) => meets(writer.model, trigger, event))
      : [];
    // One write makes one message per object, however many of its tasks it touched.
    const byObject = new Map<string, ContentEvent>();
    for (const event of met)
      if (!byObject.has(event.object) || event.kind === "finished") byObject.set(event.object, event);

    for (const event of byObject.values()) {
      const payload = toPayload(await describe(writer, event, origin));
      const subject = { subject: event.object, subject_change: writer.change, delivery: definition.name };
      // A mutation that is applied again after a restore gives the same key, so the receiver drops the repeat.
      const key = origin.mutation && {
        key: deriveId(`${origin.mutation.id} ${definition.name} ${event.object}`, KEY_NAMESPACE),
      };
      messages.push({ definition, payload, user: origin.user, columns: { ...subject, ...key } });
    }
  }
  if (messages.length > 0) await recordDeliveries(writer, newsOf(await submit(hub, writer.tx, messages)));
}

function meets(model: Model, { class: className, on, properties }: Trigger, event: ContentEvent): boolean {
  return (
    on.includes(event.kind) &&
    model.isA(event.class, className) &&
    (properties?.some((name) => event.properties.includes(name)) ?? true)
  );
}

async function describe(writer: ContentWriter, event: ContentEvent, origin: Origin): Promise<TriggerPayload> {
  const { model } = writer;
  const object = writer.objects.get(event.object)?.object;
  if (!object) throw new Error(`The object ${event.object} of an event is not loaded.`);
  const head = { event: event.kind, at: origin.mutation?.at ?? new Date().toISOString(), by: origin.user };
  if (!packageRole(model, object)) {
    return writer.objects.evaluate((lookup) => ({ ...head, object: linkedSnapshot(model, lookup, object) }));
  }

  await writer.flush();
  const graph = new ObjectGraph(model, [object, ...(await readReferrers(writer.tx, object.id))]);
  return writer.objects.evaluate((lookup) => ({
    ...head,
    object: linkedSnapshot(model, lookup, object),
    finished: isPackageFinished(model, object),
    technicallyFinished: packageStatus(graph, object).technicallyFinished,
    tasks: tasksOf(graph, object.id).map((task) => taskSnapshot(model, lookup, task, object.id)),
  }));
}

function taskSnapshot(model: Model, lookup: Lookup, task: ContentObject, packageId: string): TaskSnapshot {
  const property = resultProperty(model, task);
  return {
    ...linkedSnapshot(model, lookup, task, packageId),
    state: taskState(model, task),
    result: (property && task.values[property.name]) ?? null,
    unit: (property && new Display(model, lookup).unit(task, property)) || null,
    notApplicable: isNotApplicable(task),
  };
}

function linkedSnapshot(model: Model, lookup: Lookup, object: ContentObject, exceptId?: string): LinkedSnapshot {
  const display = new Display(model, lookup);
  const snapshot = (each: ContentObject): ObjectSnapshot => ({
    id: each.id,
    class: each.class,
    title: display.title(each),
    values: each.values,
    traits: traitValues(each.traits),
  });
  const links: LinkedSnapshot["links"] = {};
  for (const { name, type } of model.class(object.class).properties) {
    const id = type === "link" ? linkOf(object, name) : undefined;
    const target = id === undefined || id === exceptId ? undefined : lookup(id);
    if (target) links[name] = snapshot(target);
  }
  return { ...snapshot(object), links };
}

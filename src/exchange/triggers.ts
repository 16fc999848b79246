import { v5 as deriveId } from "uuid";
import { Display } from "../content/display.ts";
import { documentsOf } from "../content/documents.ts";
import type { ContentEvent } from "../content/events.ts";
import type { Graph } from "../content/graph.ts";
import { type ContentObject, linkOf, type Values } from "../content/objects.ts";
import { packageStatus } from "../content/progress.ts";
import { TaskFlow } from "../content/task-flow.ts";
import { traitValues } from "../content/traits.ts";
import {
  hasProblem,
  isNotApplicable,
  isPackageFinished,
  packageRole,
  resultProperty,
  type TaskState,
  tasksOf,
} from "../content/work.ts";
import { grantTokens, type SyncOperation } from "../hub/acting.ts";
import type { Trigger } from "../hub/definitions.ts";
import type { NewMessage } from "../hub/enqueue.ts";
import { newsOf } from "../hub/messages.ts";
import { toPayload } from "../hub/payload/parse.ts";
import type { Hub } from "../hub/setup.ts";
import { submit } from "../hub/submit.ts";
import type { Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import type { ContentWriter, Origin } from "../repository/writer.ts";
import { recordDeliveries } from "./deliveries.ts";
import { replaceRefused } from "./replace-refused.ts";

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
  /** Absent when there are none. */
  documents?: ObjectSnapshot[] | undefined;
}

export interface TaskSnapshot extends LinkedSnapshot {
  state: TaskState;
  result: Value | null;
  unit: string | null;
  notApplicable: boolean;
  /** These two are absent unless they hold. */
  notNecessary?: true | undefined;
  /** No switch has led to it. Its state is "information", and it has no result. */
  skipped?: true | undefined;
  problem?: true | undefined;
}

/** The payload of a message that a trigger makes. */
export interface TriggerPayload {
  event: ContentEvent["kind"];
  at: string;
  by: string;
  object: LinkedSnapshot;
  /** These only for a work package. */
  finished?: boolean;
  technicallyFinished?: boolean;
  /** From 0 to 1. */
  progress?: number;
  tasks?: TaskSnapshot[];
}

/** Enqueues a message for each interface whose trigger an event meets, in the transaction that wrote the content. */
export async function fireTriggers(
  hub: Hub,
  writer: ContentWriter,
  events: ContentEvent[],
  origin: Origin,
): Promise<void> {
  const messages: (NewMessage & { tokens: string[] })[] = [];
  for (const definition of hub.definition.interfaces.values()) {
    const { trigger } = definition;
    const met = trigger?.from.includes(origin.source === "api" ? "device" : origin.source)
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
      const tokens = hub.userTokens?.namesFor(writer.model, event.class, operationOf(event)) ?? [];
      const { user, traceparent } = origin;
      messages.push({ definition, payload, user, traceparent, columns: { ...subject, ...key }, tokens });
    }
  }
  if (messages.length === 0) return;
  const stored = await submit(hub, writer.tx, messages);
  if (origin.source === "device") {
    const grants = stored.flatMap(({ id }, at) => messages[at]?.tokens.map((name) => ({ message_id: id, name })) ?? []);
    await grantTokens(writer.tx, origin.sourceName, grants);
  }
  await replaceRefused(hub, writer, stored);
  await recordDeliveries(writer, newsOf(stored));
}

function operationOf({ kind }: ContentEvent): SyncOperation {
  if (kind === "created") return "create";
  return kind === "deleted" ? "delete" : "update";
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
  const object = event.last ?? writer.objects.get(event.object)?.object;
  if (!object) throw new Error(`The object ${event.object} of an event is not loaded.`);
  const head = { event: event.kind, at: origin.mutation?.at ?? new Date().toISOString(), by: origin.user };
  return writer.objects.explore(model, (graph) => {
    const payload = { ...head, object: linkedSnapshot(graph, object) };
    if (!packageRole(model, object)) return payload;
    const { technicallyFinished, progress } = packageStatus(graph, object);
    const tasks = tasksOf(graph, object.id);
    const flow = new TaskFlow(model, tasks);
    const finished = isPackageFinished(model, object);
    return {
      ...payload,
      finished,
      technicallyFinished,
      progress,
      tasks: tasks.map((task) => taskSnapshot(graph, flow, task, object.id)),
    };
  });
}

function taskSnapshot(graph: Graph, flow: TaskFlow, task: ContentObject, packageId: string): TaskSnapshot {
  const { model } = graph;
  const property = resultProperty(model, task);
  return {
    ...linkedSnapshot(graph, task, packageId),
    state: flow.stateOf(task),
    result: (property && flow.wayOf(task) === "taken" ? task.values[property.name] : undefined) ?? null,
    unit: (property && new Display(model, graph.get).unit(task, property)) || null,
    notApplicable: isNotApplicable(task),
    skipped: flow.wayOf(task) !== "taken" || undefined,
    notNecessary: flow.isUnnecessary(task) || undefined,
    problem: (flow.wayOf(task) === "taken" && hasProblem(model, task)) || undefined,
  };
}

function linkedSnapshot(graph: Graph, object: ContentObject, exceptId?: string): LinkedSnapshot {
  const { model, get: lookup } = graph;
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
  const documents = documentsOf(graph, object).map(snapshot);
  return { ...snapshot(object), links, documents: documents.length > 0 ? documents : undefined };
}

import { v7 as newId } from "uuid";
import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import { DOCUMENT_NAME, FILE, OWNER, SOURCE } from "../model/classifications.ts";
import type { ClassDefinition, Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { documentsOf } from "./documents.ts";
import { typedEdit } from "./edits.ts";
import type { Graph } from "./graph.ts";
import type { Mutation } from "./mutations.ts";
import { withOwners } from "./neighbours.ts";
import type { ContentObject } from "./objects.ts";
import { type Actor, obstacleToAdding, obstacleToCreating } from "./permissions.ts";

export interface NewDocument {
  name: string;
  bytes: Uint8Array;
  /** A small JPEG in Base64, which syncs with the object itself. */
  thumbnail?: string | undefined;
  /** Default: the first document class that the user can add here. */
  class?: string | undefined;
  values?: Record<string, unknown> | undefined;
}

/** The class in which this user can add a document to an object, or why there is none. */
export function documentClassFor(actor: Actor, owner: ContentObject): ClassDefinition | Problem {
  const { published } = actor;
  let obstacle: Problem | undefined;
  for (const each of published.classesWith("document")) {
    if (!published.isA(owner.class, published.findProperty(each.name, OWNER)?.target ?? "")) continue;
    obstacle = obstacleToCreating(actor, each.name) ?? obstacleToAdding(actor, owner, each.name, true);
    if (!obstacle) return each;
  }
  return (
    obstacle ??
    new Problem("not_found", `The model has no class with the classification document for a ${owner.class}.`)
  );
}

/** Throws before the file is stored if no document can be added. Otherwise it waits for the file's value. */
export function documentCreation(
  actor: Actor,
  owner: ContentObject,
  document: Omit<NewDocument, "bytes">,
): (file: string) => Mutation {
  const { model } = actor.graph;
  const found = document.class === undefined ? documentClassFor(actor, owner) : model.class(document.class);
  if (found instanceof Problem) throw found;
  const thumbnail = model.findPart(found.name, FILE, "thumbnail");
  const values = {
    [DOCUMENT_NAME]: document.name,
    ...(thumbnail && { [thumbnail.name]: document.thumbnail }),
    ...document.values,
  };
  return (file) => creation(model, found.name, { ...values, [OWNER]: owner.id, [FILE]: file });
}

export function faultReportClass(actor: Actor): ClassDefinition | undefined {
  return actor.published.classesWith("faultReport").find(({ name }) => !obstacleToCreating(actor, name));
}

/** What a fault report starts with: the link back, and each link that the task or its packages have under the same name. */
export function faultReportLinks(graph: Graph, className: string, task: ContentObject): Record<string, Value> {
  const { model } = graph;
  const links: Record<string, Value> = {};
  for (const { name, target, readOnly } of model.class(className).properties) {
    if (target === undefined || readOnly) continue;
    const fits = (id: Value | undefined): boolean => model.isA(graph.get(String(id))?.class ?? "", target);
    const id = withOwners(graph, task)
      .map(({ values }) => values[name])
      .find(fits);
    if (id !== undefined) links[name] = id;
  }
  return { ...links, [SOURCE]: task.id };
}

/** The report, then a copy of each of the task's documents. The copies share the files, whose content is their address. */
export function faultReportCreation(
  actor: Actor,
  task: ContentObject,
  values: object,
  className = faultReportClass(actor)?.name,
): [Mutation, ...Mutation[]] {
  const { graph } = actor;
  const { model } = graph;
  if (className === undefined || !model.has(className, "faultReport"))
    throw new Problem("forbidden", say("You cannot report faults here."));
  const report = creation(model, className, { ...faultReportLinks(graph, className, task), ...values });
  const copies = documentsOf(graph, task).flatMap((document) => {
    const writable = Object.entries(document.values).filter(([name]) => !model.property(document.class, name).readOnly);
    return FILE in document.values
      ? creation(model, document.class, { ...Object.fromEntries(writable), [OWNER]: report.object })
      : [];
  });
  return [report, ...copies];
}

function creation(model: Model, className: string, input: Record<string, unknown>): Mutation {
  const given = Object.fromEntries(Object.entries(input).filter(([, value]) => value !== undefined));
  const { id, values } = typedEdit(model, newId(), className, given);
  return { name: "createObject", object: id, class: className, values };
}

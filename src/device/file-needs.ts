import { filesIn } from "../content/documents.ts";
import type { ObjectGraph } from "../content/graph.ts";
import { withOwners } from "../content/neighbours.ts";
import type { ContentObject } from "../content/objects.ts";
import type { Test } from "../content/reach.ts";
import { isPackageFinished, packageRole } from "../content/work.ts";
import { parseFile } from "../model/formats/file.ts";
import { valuesIn } from "./outbox.ts";
import type { OutboxEntry } from "./storage.ts";

export interface NamedFile {
  hash: string;
  name: string;
  /** An object that holds it. */
  object: string;
}

export function filesInEntries(entries: OutboxEntry[]): NamedFile[] {
  return entries.flatMap(({ mutation }) =>
    valuesIn(mutation)
      .flatMap((value) => parseFile(value) ?? [])
      .map((file) => ({ ...file, object: mutation.object })),
  );
}

export function filesInObjects(graph: ObjectGraph, test: Test = () => true): NamedFile[] {
  const { model } = graph;
  const classes = model.definition.classes.filter(({ properties }) => properties.some(({ type }) => type === "file"));
  const objects = new Set(classes.flatMap(({ name }) => graph.ofClass(name)));
  return [...objects]
    .filter(test)
    .flatMap(({ id, class: className, values }) =>
      filesIn(model, className, values).map((file) => ({ ...file, object: id })),
    );
}

/** The files of open work come without being asked for. */
export function isInOpenPackage(graph: ObjectGraph, object: ContentObject): boolean {
  return withOwners(graph, object).some(
    (each) => packageRole(graph.model, each) && !isPackageFinished(graph.model, each),
  );
}

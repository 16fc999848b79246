import { OWNER, SOURCE } from "../model/classifications.ts";
import { type FileReference, parseFile } from "../model/formats/file.ts";
import type { Model } from "../model/model.ts";
import type { Graph } from "./graph.ts";
import type { ContentObject } from "./objects.ts";

/** Oldest first, as far as the ids tell. */
export function documentsOf(graph: Graph, { id }: ContentObject): ContentObject[] {
  if (graph.model.classesWith("document").length === 0) return [];
  return graph
    .referrers(id, "document")
    .filter((each) => graph.model.has(each.class, "document") && each.values[OWNER] === id)
    .sort((a, b) => Number(a.id > b.id) - Number(a.id < b.id));
}

export function filesIn(model: Model, className: string, values: Readonly<Record<string, unknown>>): FileReference[] {
  const properties = model.findClass(className)?.properties ?? [];
  return properties.filter(({ type }) => type === "file").flatMap(({ name }) => parseFile(values[name]) ?? []);
}

export function faultReportsOf(graph: Graph, { id }: ContentObject): ContentObject[] {
  return graph.referrers(id).filter((each) => graph.model.has(each.class, "faultReport") && each.values[SOURCE] === id);
}

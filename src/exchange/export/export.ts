import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { messageOf, Problem } from "../../base/problem.ts";
import { ObjectGraph } from "../../content/graph.ts";
import { Hierarchy } from "../../content/hierarchy.ts";
import { neighbours } from "../../content/neighbours.ts";
import { type ContentObject, existingObject } from "../../content/objects.ts";
import { sortObjects } from "../../content/order.ts";
import { ANY_CLASS } from "../../model/definition.ts";
import { eachObject } from "../../repository/object-rows.ts";
import type { Repository } from "../../repository/repository.ts";
import type { Session } from "../../store/session.ts";
import { MappingFile } from "../import/mapping.ts";
import type { XmlMappingFile } from "../mapping-file.ts";
import { compileXmlMapping } from "../xml/mapping.ts";
import { tableOf } from "./table.ts";
import { TABLE_WRITERS } from "./table-writers.ts";
import { XmlExport } from "./xml.ts";

/** With a view, `object` is the top of a branch. */
export interface ExportScope {
  view?: string | undefined;
  object?: string | undefined;
  class?: string | undefined;
}

export interface ExportRequest extends ExportScope {
  path: string;
  mapping: MappingFile | XmlMappingFile;
}

export interface Selection {
  graph: ObjectGraph;
  tops: ContentObject[];
  childrenOf(object: ContentObject): ContentObject[];
}

/** Writes one state of the plant to a file, which appears whole or not at all, and counts its objects. */
export async function exportFile(repository: Repository, request: ExportRequest): Promise<number> {
  const { path, mapping } = request;
  const ending = extname(path).slice(1).toLowerCase();
  const writeTable = TABLE_WRITERS.get(ending);
  if (mapping instanceof MappingFile ? !writeTable : writeTable) {
    const endings =
      mapping instanceof MappingFile ? [...TABLE_WRITERS.keys()].map((each) => `.${each}`).join(", ") : ".xml";
    throw new Problem("invalid_file", `${mapping.name} cannot write ${path}. It writes ${endings}.`);
  }
  const { content, count } = await repository.read(async ({ session, model }) => {
    const graph = new ObjectGraph(model);
    const load = async (): Promise<Selection> => {
      for await (const object of eachObject(session, model.family(ANY_CLASS))) graph.put(object);
      return select(graph, request);
    };
    if (mapping instanceof MappingFile) {
      const table = tableOf(mapping.compile(model), await load());
      return { content: (await writeTable?.(table, mapping.source)) ?? "", count: table.rows.length };
    }
    const compiled = compileXmlMapping(mapping.name, mapping.root, "Export", model);
    return new XmlExport(
      compiled,
      await load(),
      compiled.writesTimestamps ? await lastWrites(session) : undefined,
    ).write();
  });
  await writeWhole(path, content);
  return count;
}

function select(graph: ObjectGraph, { view, object, class: className }: ExportScope): Selection {
  const hierarchy = view === undefined ? undefined : new Hierarchy(graph, graph.model.view(view));
  const tops =
    object === undefined
      ? (hierarchy?.roots() ?? sortObjects(graph, graph.ofClass(className ?? ANY_CLASS)))
      : [existingObject(graph.get, graph.get(object) ? object : object.replace(/[{}]/g, "").toLowerCase())];
  return {
    graph,
    tops,
    childrenOf: (parent) =>
      hierarchy ? sortObjects(graph, neighbours(graph, hierarchy.view.items, parent, "down")) : [],
  };
}

async function lastWrites({ db }: Session): Promise<Map<string, number>> {
  const rows = await db
    .selectFrom("history")
    .select(({ fn }) => ["object_id", fn.max("stored_at").as("at")])
    .groupBy("object_id")
    .execute();
  return new Map(rows.map(({ object_id, at }) => [object_id, Number(at)]));
}

async function writeWhole(path: string, content: string | Uint8Array): Promise<void> {
  const partial = `${path}.${process.pid}.partial`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(partial, content, { flush: true });
    await rename(partial, path);
  } catch (cause) {
    await rm(partial, { force: true }).catch(() => {});
    throw new Problem("invalid_file", `${path} cannot be written: ${messageOf(cause)}`, { cause });
  }
}

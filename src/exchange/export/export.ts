import { randomUUID } from "node:crypto";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { messageOf, Problem } from "../../base/problem.ts";
import type { Repository } from "../../repository/repository.ts";
import type { Session } from "../../store/session.ts";
import { MappingFile } from "../import/mapping.ts";
import type { XmlMappingFile } from "../mapping-file.ts";
import { compileXmlMapping } from "../xml/mapping.ts";
import { type ExportScope, loadSelection } from "./selection.ts";
import { tableOf } from "./table.ts";
import { TABLE_WRITERS } from "./table-writers.ts";
import { XmlExport } from "./xml.ts";

export interface ExportRequest extends ExportScope {
  path: string;
  mapping: MappingFile | XmlMappingFile;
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
    if (mapping instanceof MappingFile) {
      const table = tableOf(mapping.compile(model), await loadSelection(session, model, request, []));
      return { content: (await writeTable?.(table, mapping.source)) ?? "", count: table.rows.length };
    }
    const compiled = compileXmlMapping(mapping.name, mapping.root, "Export", model);
    const relations = compiled.classes.flatMap((map) => map.relations.map((relation) => relation.class));
    return new XmlExport(
      compiled,
      await loadSelection(session, model, request, relations),
      compiled.writesTimestamps ? await lastWrites(session) : undefined,
    ).write();
  });
  await writeWhole(path, content);
  return count;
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
  const partial = `${path}.${randomUUID()}.partial`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(partial, content, { flush: true });
    await rename(partial, path);
  } catch (cause) {
    await rm(partial, { force: true }).catch(() => {});
    throw new Problem("invalid_file", `${path} cannot be written: ${messageOf(cause)}`, { cause });
  }
}

import { basename, dirname, resolve } from "node:path";
import { Problem } from "../../base/problem.ts";
import { DEFAULT_MAX_FILE_MEGABYTES, parseFile, writeFile } from "../../model/formats/file.ts";
import type { Model } from "../../model/model.ts";
import { hashOf } from "../../repository/files.ts";
import { readAnyFile } from "../input.ts";
import type { Mapping } from "./mapping.ts";
import type { SpooledTable } from "./spooled-table.ts";

/** The files that a table's cells name, by paths that start from the table's own folder. */
export class Attachments {
  /** By the cell's text. A path that cannot be read is its row's fault. */
  readonly values = new Map<string, string | Problem>();
  readonly #paths = new Set<string>();

  async read(model: Model, mapping: Mapping, table: SpooledTable, tablePath: string): Promise<void> {
    const family = model.family(mapping.key.class);
    const megabytes = model.definition.maxFileSize ?? DEFAULT_MAX_FILE_MEGABYTES;
    for (const { property, column, constant, translations } of mapping.fields) {
      if (!family.some((name) => model.findProperty(name, property)?.type === "file")) continue;
      const given = constant === undefined ? Object.values(translations ?? (await cellsOf(table, column))) : [constant];
      for (const text of new Set(given.map((each) => String(each ?? "")))) {
        if (text === "" || parseFile(text)) continue;
        const path = resolve(dirname(tablePath), text.replaceAll("\\", "/"));
        this.values.set(text, await this.#valueOf(path, megabytes).catch(onlyProblems));
      }
    }
  }

  /** They are read a second time, so that no more than one is in memory. */
  async store(storeFile: (bytes: Uint8Array) => Promise<void>): Promise<void> {
    for (const path of this.#paths) await storeFile(await readAnyFile(path));
  }

  async #valueOf(path: string, megabytes: number): Promise<string> {
    const bytes = await readAnyFile(path);
    if (bytes.length > megabytes * 1e6)
      throw new Problem("too_large", `${path} is over the model's maxFileSize of ${megabytes} MB.`);
    this.#paths.add(path);
    return writeFile({ hash: hashOf(bytes), name: basename(path) });
  }
}

async function cellsOf({ rows, positions }: SpooledTable, column = ""): Promise<string[]> {
  const distinct = new Set<string>();
  for await (const batch of rows.batches())
    for (const { cells } of batch) distinct.add(cells[positions.get(column) ?? -1] ?? "");
  return [...distinct];
}

function onlyProblems(error: unknown): Problem {
  if (error instanceof Problem) return error;
  throw error;
}

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Json } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import type { ImportSource } from "../../hub/config/step-schema.ts";
import { PayloadPath } from "../../hub/payload/path.ts";
import type { LocalAction } from "../../hub/steps/step.ts";
import type { Repository } from "../../repository/repository.ts";
import { readCsv } from "../table/csv.ts";
import { type Table, tableFromJson } from "../table/table.ts";
import { decodeText } from "../text.ts";
import { importRows, refusedFor, typeRows } from "./import.ts";
import { MappingFile } from "./mapping.ts";

const MOST_ERRORS_LOGGED = 100;

/** The hub's `import` step: rows in the payload, as JSON or as CSV text, become objects by a mapping. */
export function importStep(repository: Repository, directory: string, source: ImportSource): LocalAction {
  const file = new MappingFile(source.mapping, readMapping(resolve(directory, source.mapping)));
  const rowsPath = source.rows === undefined ? undefined : new PayloadPath(source.rows);
  const toTable = async (content: Json, columns: string[]): Promise<Table> =>
    typeof content === "string"
      ? readCsv(decodeText(Buffer.from(content)).text, { columns, delimiter: file.source.delimiter })
      : tableFromJson(content, columns);

  return {
    kind: "local",
    async run({ tx, payload, message, log, user }) {
      const content = rowsPath ? rowsPath.read(payload) : payload;
      if (content === undefined) throw new Problem("invalid_payload", `The payload has no rows at ${source.rows}.`);

      const { created, updated, unchanged, errors } = await repository
        .writeIn(tx, async (writer) => {
          const mapping = file.compile(writer.model);
          const rows = typeRows(writer.model, mapping, await toTable(content, mapping.columns));
          return importRows(writer, mapping, rows, { source: "hub", sourceName: message.interface, user });
        })
        .catch(refusedFor);

      const place = typeof content === "string" ? "Line" : "Row";
      for (const error of errors.slice(0, MOST_ERRORS_LOGGED)) {
        log.error({ class: "IMPORT", number: 1, text: `${place} &1: &2`, variables: [error.line, error.message] });
      }
      if (errors.length === 0) {
        log.success({
          class: "IMPORT",
          text: "&1 created, &2 updated, &3 unchanged.",
          variables: [created, updated, unchanged],
        });
      }
      return undefined;
    },
  };
}

function readMapping(path: string): string {
  try {
    return decodeText(readFileSync(path)).text;
  } catch (cause) {
    throw new Problem("invalid_file", `The mapping ${path} cannot be read.`, { cause });
  }
}

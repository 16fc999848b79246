import { resolve } from "node:path";
import { isRecord } from "../../base/collections.ts";
import { Problem } from "../../base/problem.ts";
import type { ImportSource } from "../../hub/config/step-schema.ts";
import { PayloadPath } from "../../hub/payload/path.ts";
import type { LocalAction } from "../../hub/steps/step.ts";
import { readWholeFile } from "../../repository/files.ts";
import type { Repository } from "../../repository/repository.ts";
import { readMappingFile } from "../mapping-file.ts";
import { readCsv } from "../table/csv.ts";
import { tableFromJson } from "../table/table.ts";
import { decodeText } from "../text.ts";
import { importFileIn, importRows, refusedFor, typeRows } from "./import.ts";
import { MappingFile } from "./mapping.ts";

const MOST_ERRORS_LOGGED = 100;

/** The hub's `import` step: a watched folder's file, or rows or text in the payload, become objects by a mapping. */
export function importStep(repository: Repository, directory: string, source: ImportSource): LocalAction {
  const file = readMappingFile(resolve(directory, source.mapping));
  const rowsPath = source.rows === undefined ? undefined : new PayloadPath(source.rows);

  return {
    kind: "local",
    async run({ tx, payload, message, log, user }) {
      const content = rowsPath ? rowsPath.read(payload) : payload;
      if (content === undefined) throw new Problem("invalid_payload", `The payload has no rows at ${source.rows}.`);

      const stored = isRecord(content) && typeof content.storedFile === "string" ? content : undefined;
      const bytes = stored
        ? await readWholeFile(tx, String(stored.storedFile))
        : typeof content === "string"
          ? Buffer.from(content)
          : undefined;
      const origin = { source: "hub", sourceName: message.interface, user } as const;
      const onNotice = (text: string): void => log.warning({ class: "IMPORT", number: 2, text });
      const { created, updated, unchanged, errors } = await repository
        .writeIn(tx, async (writer) => {
          if (stored || !(file instanceof MappingFile)) {
            if (!bytes) throw new Problem("invalid_payload", "An XML mapping needs a watched file, or XML as text.");
            return importFileIn(
              writer,
              { path: String(stored?.name ?? ""), bytes, mapping: file, user, onNotice },
              origin,
            );
          }
          const mapping = file.compile(writer.model);
          const { columns } = mapping;
          const table = bytes
            ? await readCsv(decodeText(bytes).text, { columns, delimiter: file.source.delimiter })
            : tableFromJson(content, columns);
          return importRows(writer, mapping, typeRows(writer.model, mapping, table), origin);
        })
        .catch(refusedFor);

      const place = bytes ? "Line" : "Row";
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

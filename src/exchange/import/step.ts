import { resolve } from "node:path";
import { isRecord } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import type { ImportSource } from "../../hub/config/step-schema.ts";
import { PayloadPath } from "../../hub/payload/path.ts";
import type { LocalAction } from "../../hub/steps/step.ts";
import type { Repository } from "../../repository/repository.ts";
import type { Session } from "../../store/session.ts";
import { bytesInput, type Input, storedInput } from "../input.ts";
import { readMappingFile } from "../mapping-file.ts";
import { tableFromJson } from "../table/json.ts";
import { streamOf } from "../table/table.ts";
import { importIn } from "./import.ts";
import { MappingFile } from "./mapping.ts";
import type { Content } from "./prepare.ts";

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

      const input = await fileIn(tx, content);
      if (!input && !(file instanceof MappingFile))
        throw new Problem("invalid_payload", "An XML mapping needs a watched file, or XML as text.");
      // SAP leaves an IDoc's empty fields out, so a column that no segment has is no mistake.
      const isSparse = isRecord(payload) && "EDI_DC40" in payload;
      const rows: Content = input ?? (({ columns }) => streamOf(tableFromJson(content, columns, isSparse)));
      const origin = { source: "hub", sourceName: message.interface, user } as const;
      const onNotice = (text: string): void => log.warning({ class: "IMPORT", number: 2, text });
      const { created, updated, unchanged, errors } = await repository.writeIn(tx, (writer) =>
        importIn(writer, rows, { mapping: file, user, onNotice }, origin),
      );

      const place = input ? "Line" : "Row";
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

async function fileIn(session: Session, content: Json): Promise<Input | undefined> {
  // The mark says what this text is encoded in, whatever the mapping sets for files.
  if (typeof content === "string")
    return bytesInput("", Buffer.from(`\ufeff${content.replace(/^\ufeff/, "")}`, "utf16le"));
  if (!isRecord(content) || typeof content.storedFile !== "string") return undefined;
  return storedInput(session, String(content.name ?? ""), content.storedFile);
}

import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { writeDurably } from "../../store/files.ts";
import type { FileSource } from "../config/step-schema.ts";
import { prepare, type RemoteAction } from "./step.ts";
import { expand, Template, type Variables } from "./template.ts";

/** Writes the payload to a file that appears whole or not at all. A repeat finds its own file and leaves it. */
export function fileStep(source: FileSource, projectDirectory: string, variables: Variables): RemoteAction {
  const name = new Template(source.name, variables);
  return {
    kind: "remote",
    idempotent: source.idempotent,
    async run(scope) {
      const path = prepare(scope, () =>
        join(resolve(projectDirectory, expand(source.folder, variables)), name.fill(scope, encodeNamePart)),
      );
      if (path === undefined) return;
      const content = typeof scope.payload === "string" ? scope.payload : scope.current.text;
      const isNew = await writeDurably(path, content);
      if (isNew || (await readFile(path, "utf8")) === content) {
        scope.log.success({ class: "FILE", number: 0, text: `Wrote ${path}.` });
      } else {
        scope.log.error({ class: "FILE", number: 1, text: `${path} already exists, with other content.` });
      }
    },
  };
}

/** A message's value cannot leave the folder or hide the file. */
export function encodeNamePart(value: string): string {
  return value.replace(/[^\p{L}\d ._-]|^\./gu, "_");
}

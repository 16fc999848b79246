import { join, resolve } from "node:path";
import type { ExportSource } from "../../hub/config/step-schema.ts";
import { encodeNamePart } from "../../hub/steps/file.ts";
import type { RemoteAction } from "../../hub/steps/step.ts";
import { expand, Template, type Variables } from "../../hub/steps/template.ts";
import type { Repository } from "../../repository/repository.ts";
import { readMappingFile } from "../mapping-file.ts";
import { exportFile } from "./export.ts";

/** The hub's `export` step. It replaces its file whole, so a repeat does no harm. */
export function exportStep(
  repository: Repository,
  directory: string,
  source: ExportSource,
  variables: Variables,
): RemoteAction {
  const mapping = readMappingFile(resolve(directory, source.mapping));
  const name = new Template(source.name, variables);
  return {
    kind: "remote",
    idempotent: true,
    async run(scope) {
      const path = join(resolve(directory, expand(source.folder, variables)), name.fill(scope, encodeNamePart));
      const count = await exportFile(repository, { ...source, path, mapping });
      scope.log.success({ class: "EXPORT", text: "Wrote &1 objects to &2.", variables: [count, path] });
    },
  };
}

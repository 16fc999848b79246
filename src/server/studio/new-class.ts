import { join } from "node:path";
import { parseDocument, stringify } from "yaml";
import type { ImportDraft } from "../../api/imports.ts";
import { Problem } from "../../base/problem.ts";
import { classOf } from "../../exchange/import/draft.ts";
import { readTextFile } from "../../exchange/text.ts";
import { compileModel } from "../../model/compile.ts";
import { differences } from "../../model/differences.ts";
import { Model } from "../../model/model.ts";
import { releaseModel } from "../../repository/releases.ts";
import { MODEL_FILE, type Project } from "../project.ts";
import { replacingModelFile } from "./model-file.ts";

interface Addition {
  model: Model;
  release(user: string): Promise<void>;
}

/** The model with a drafted class. Releasing it writes model.yaml too, so that the folder stays the plant's whole set-up. */
export async function withNewClass(
  { directory, database }: Project,
  current: Model,
  draft: ImportDraft,
): Promise<Addition> {
  const path = join(directory, MODEL_FILE);
  const { text } = await readTextFile(path);
  const { templates } = current.definition;
  if (differences(current.definition, { ...compileModel(MODEL_FILE, text), templates }).length > 0)
    throw new Problem(
      "wrong_status",
      `${MODEL_FILE} has changes that are not released. Release or undo them before you add a class.`,
    );

  // As text, so that a code such as 0010 keeps its zeros.
  const document = parseDocument(text, { schema: "failsafe" });
  document.setIn(["classes", draft.class], nodeOf(classOf(draft)));
  if (document.has("views") && !document.hasIn(["views", draft.class])) {
    const children = draft.columns
      .filter(({ use }) => use === "parent")
      .map(({ property }) => ({ link: `${draft.class}.${property}` }));
    document.setIn(["views", draft.class], nodeOf({ roots: [draft.class], children }));
  }
  const source = document.toString({ lineWidth: 0 });
  const definition = { ...compileModel(MODEL_FILE, source), templates };
  return {
    model: new Model(definition),
    async release(user) {
      await replacingModelFile(directory, source, () => releaseModel(database, { definition, source, user }));
    },
  };
}

/** By way of text, which has the quotes that a label such as "2024" needs. */
function nodeOf(content: object): unknown {
  return parseDocument(stringify(content), { schema: "failsafe" }).contents;
}

import { Problem } from "../../base/problem.ts";
import type { Path } from "../../base/schema-issues.ts";
import { unknownName } from "../../base/suggest.ts";
import { withAuditWait } from "../sap/idoc/audit-wait.ts";
import { idocStep } from "../sap/idoc/step.ts";
import { odataStep } from "../sap/odata/step.ts";
import { rfcStep } from "../sap/rfc/step.ts";
import { handlerStep, mapStep } from "../steps/coded.ts";
import { fileStep } from "../steps/file.ts";
import { httpStep } from "../steps/http.ts";
import { mailStep } from "../steps/mail.ts";
import { END, type Step } from "../steps/step.ts";
import { approvalStep } from "../workflow/approval.ts";
import { waitStep } from "../workflow/wait.ts";
import type { Compilation, StepPlace, StepSetting } from "./compilation.ts";
import { STEP_KINDS, type StepSource } from "./step-schema.ts";

const KINDS = Object.keys(STEP_KINDS) as (keyof typeof STEP_KINDS)[];

/** A step with its place in the file. A business object's steps come with their action made. */
export interface PlacedStep {
  path: Path;
  source: StepSource;
  action?: Step["action"];
}

export function placed(path: Path, sources: StepSource[]): PlacedStep[] {
  return sources.map((source, index) => ({ path: [...path, index], source }));
}

export function pauses({ approval, wait }: StepSource): boolean {
  return approval !== undefined || wait !== undefined;
}

export function compileSteps(compilation: Compilation, given: PlacedStep[], setting: StepSetting = {}): Step[] {
  const { file } = compilation;
  const steps = given.flatMap(withAuditWait);
  const names = nameSteps(steps);
  const drafts = steps.map(({ path, source, action }, index) => ({
    path,
    source,
    name: names[index] ?? "",
    next: source.next ?? names[index + 1] ?? END,
    action: action ?? file.check(path, () => compileAction({ ...setting, compilation, path }, source)),
  }));
  const named = (name: string): (typeof drafts)[number] | undefined => drafts.find((draft) => draft.name === name);

  return drafts.flatMap((draft): Step[] => {
    const { path, source, name, next, action } = draft;
    if (name === END || named(name) !== draft) file.fault(path, `The step name "${name}" is taken. Choose another.`);
    for (const target of [next, source.approval?.rejected, source.wait?.rejected, source.wait?.retry]) {
      if (target !== undefined && target !== END && !named(target))
        file.fault(path, unknownName("step", target, [...names, END]));
    }

    let ahead: typeof draft | undefined = draft;
    for (let hops = 0; ahead && !pauses(ahead.source) && hops < drafts.length; hops++) {
      ahead = named(ahead.next);
      if (ahead === draft)
        file.fault(path, `"${name}" leads back to itself, and would never end. A loop needs an approval or a wait.`);
    }

    if (!action) return [];
    if (!source.commit && (action.kind === "remote" || named(next)?.action?.kind === "remote")) {
      file.fault(
        [...path, "commit"],
        '"commit: false" joins two local steps. A remote step runs outside any transaction.',
      );
    }
    if (pauses(source) && (source.restartAlways || source.continueOnError)) {
      file.fault(path, "A step that waits can neither restart always nor continue on error.");
    }
    if (source.within !== undefined && source.object !== "confirm")
      file.fault([...path, "within"], '"within" belongs inside "wait".');
    const { commit, continueOnError, timeout } = source;
    // A mapping is redone by default, so that an edited payload or a mended mapper takes effect.
    const restartAlways = source.restartAlways ?? source.map !== undefined;
    // An approval was for the old payload, and an edited business object is sent anew.
    const repeatsOnEdit =
      restartAlways || [source.map, source.approval, source.object].some((kind) => kind !== undefined);
    const step = { name, action, next, commit, continueOnError, restartAlways, repeatsOnEdit, timeout };
    if (action.kind === "local" || !action.followUp) return [step];
    const after = `${name}-${action.followUp.name}`;
    return [
      { ...step, next: after },
      { ...step, name: after, action: action.followUp.action, continueOnError: true },
    ];
  });
}

/** Progress is stored by name, so a default name depends as little as possible on the other steps. */
export function nameSteps(steps: PlacedStep[]): string[] {
  const uses = new Map<string, number>();
  return steps.map(({ source }) => {
    const base = source.name ?? source.handler ?? KINDS.find((kind) => source[kind] !== undefined) ?? "step";
    const use = (uses.get(base) ?? 0) + 1;
    uses.set(base, use);
    return use === 1 || source.name !== undefined ? base : `${base}-${use}`;
  });
}

function compileAction(place: StepPlace, source: StepSource): Step["action"] | undefined {
  const { compilation, path } = place;
  const { directory, variables, importStep, exportStep } = compilation.surroundings;
  if (KINDS.filter((kind) => source[kind] !== undefined).length !== 1) {
    throw new Problem("invalid_value", `A step is exactly one of: ${KINDS.join(", ")}.`);
  }
  const marked = source.idempotent === undefined ? {} : { idempotent: source.idempotent };
  if (source.http) return httpStep({ ...source.http, ...marked }, place);
  if (source.file) return fileStep({ ...source.file, ...marked }, directory, variables);
  if (source.idempotent !== undefined)
    throw new Problem("invalid_value", '"idempotent" is for http and file steps. An SAP step has its own settings.');
  if (source.mail) return mailStep(source.mail, variables);
  if (source.import) return importStep(source.import);
  if (source.export) return exportStep(source.export);
  if (source.idoc) return idocStep(source.idoc, place);
  if (source.odata) return odataStep(source.odata, place);
  if (source.rfc) return rfcStep(source.rfc, place);
  if (source.wait) return waitStep(source.wait, variables);
  if (source.approval) {
    compilation.approvers.push(source.approval);
    return approvalStep(source.approval, variables);
  }
  if (source.object)
    throw new Problem("invalid_value", 'An "object" step belongs in the workflow of a business object.');

  const mapper = compilation.mapper([...path, "map"], source.map);
  if (mapper) return mapStep(mapper);
  const handler = compilation.handler([...path, "handler"], source.handler);
  return handler && handlerStep(handler);
}

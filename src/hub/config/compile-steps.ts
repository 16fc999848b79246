import { Problem } from "../../base/problem.ts";
import type { Path } from "../../base/schema-issues.ts";
import { unknownName } from "../../base/suggest.ts";
import { handlerStep, mapStep } from "../steps/coded.ts";
import { fileStep } from "../steps/file.ts";
import { httpStep } from "../steps/http.ts";
import { mailStep } from "../steps/mail.ts";
import { END, type Step } from "../steps/step.ts";
import type { Compilation } from "./compilation.ts";
import { type DestinationSource, STEP_KINDS, type StepSource } from "./step-schema.ts";

const KINDS = Object.keys(STEP_KINDS) as (keyof typeof STEP_KINDS)[];

export function compileSteps(
  compilation: Compilation,
  path: Path,
  sources: StepSource[],
  destination?: DestinationSource,
): Step[] {
  const { file } = compilation;
  const names = nameSteps(sources);
  const actions = sources.map((source, index) =>
    file.check([...path, index], () => compileAction(compilation, [...path, index], source, destination)),
  );

  return sources.flatMap((source, index): Step[] => {
    const place = [...path, index];
    const name = names[index] ?? "";
    if (name === END || names.indexOf(name) < index)
      file.fault(place, `The step name "${name}" is taken. Choose another.`);
    const next = source.next ?? names[index + 1] ?? END;
    for (const target of [next, ...branchesOf(source)]) {
      if (target !== END && !names.includes(target)) file.fault(place, unknownName("step", target, [...names, END]));
    }
    if (
      next !== END &&
      names.includes(next) &&
      names.indexOf(next) <= index &&
      !waitsBetween(sources, names.indexOf(next), index)
    ) {
      file.fault([...place, "next"], `Going back to "${next}" would never end. Only a loop through an approval can.`);
    }

    const action = actions[index];
    if (!action) return [];
    if (!source.commit && (action.kind === "remote" || actions[names.indexOf(next)]?.kind === "remote")) {
      file.fault(
        [...place, "commit"],
        '"commit: false" joins two local steps. A remote step runs outside any transaction.',
      );
    }
    const { commit, continueOnError, timeout } = source;
    // A mapping is redone by default, so that an edited payload or a mended mapper takes effect.
    const restartAlways = source.restartAlways ?? source.map !== undefined;
    return [{ name, action, next, commit, continueOnError, restartAlways, timeout }];
  });
}

function branchesOf(_source: StepSource): string[] {
  return [];
}

function waitsBetween(sources: StepSource[], first: number, last: number): boolean {
  return sources.slice(first, last + 1).some((source) => branchesOf(source).length > 0);
}

/** Progress is stored by name, so a default name depends as little as possible on the other steps. */
function nameSteps(sources: StepSource[]): string[] {
  const uses = new Map<string, number>();
  return sources.map((source) => {
    if (source.name !== undefined) return source.name;
    const base = source.handler ?? KINDS.find((kind) => source[kind] !== undefined) ?? "step";
    const use = (uses.get(base) ?? 0) + 1;
    uses.set(base, use);
    return use === 1 ? base : `${base}-${use}`;
  });
}

function compileAction(
  compilation: Compilation,
  path: Path,
  source: StepSource,
  destination: DestinationSource | undefined,
): Step["action"] | undefined {
  const { directory, variables, importStep } = compilation.surroundings;
  if (KINDS.filter((kind) => source[kind] !== undefined).length !== 1) {
    throw new Problem("invalid_value", `A step is exactly one of: ${KINDS.join(", ")}.`);
  }
  const marked = source.idempotent === undefined ? {} : { idempotent: source.idempotent };
  if (source.http) return httpStep({ ...source.http, ...marked }, destination, variables);
  if (source.file) return fileStep({ ...source.file, ...marked }, directory, variables);
  if (source.idempotent !== undefined) throw new Problem("invalid_value", '"idempotent" is for http and file steps.');
  if (source.mail) return mailStep(source.mail, variables);
  if (source.import) return importStep(source.import);

  const mapper = compilation.mapper([...path, "map"], source.map);
  if (mapper) return mapStep(mapper);
  const handler = compilation.handler([...path, "handler"], source.handler);
  return handler && handlerStep(handler);
}

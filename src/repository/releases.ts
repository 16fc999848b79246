import { toIso } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { count } from "../base/words.ts";
import type { ClassDefinition, ModelDefinition, PropertyDefinition, Value } from "../model/definition.ts";
import { Model } from "../model/model.ts";
import type { Database } from "../store/database.ts";
import type { Session } from "../store/session.ts";
import { eachObject } from "./object-rows.ts";
import { readRelease } from "./repository.ts";
import { lockState } from "./state.ts";

export interface ReleaseRequest {
  definition: ModelDefinition;
  /** The text that the definition was compiled from. */
  source: string;
  user: string;
  dryRun?: boolean;
}

export interface ReleaseResult {
  release: number;
  /** False when the current release already is this model. */
  changed: boolean;
}

/** Makes a definition the current release. Earlier releases stay as they are. */
export function releaseModel(database: Database, request: ReleaseRequest): Promise<ReleaseResult> {
  return database.write(async (tx) => {
    const state = await lockState(tx);
    const current = await readRelease(tx, state.release);
    const definition = JSON.stringify(request.definition);
    if (JSON.stringify(current?.definition) === definition) return { release: state.release, changed: false };
    if (current) await refuseLosses(tx, current, new Model(request.definition));

    const release = state.release + 1;
    if (!request.dryRun) {
      await tx.insertMany("releases", [
        { number: release, definition, source: request.source, released_at: Date.now(), released_by: request.user },
      ]);
      await tx.db.updateTable("server_state").set({ release }).execute();
    }
    return { release, changed: true };
  });
}

export async function listReleases(session: Session): Promise<{ release: number; at: string; by: string }[]> {
  const rows = await session.db
    .selectFrom("releases")
    .select(["number", "released_at", "released_by"])
    .orderBy("number")
    .execute();
  return rows.map((row) => ({ release: row.number, at: toIso(row.released_at), by: row.released_by }));
}

/** A class that has objects must stay, and a property that holds values must still fit them. */
async function refuseLosses(session: Session, current: Model, next: Model): Promise<void> {
  const losses: string[] = [];
  for (const each of current.definition.classes) losses.push(...(await lossesOf(session, each, next)));
  if (losses.length > 0) {
    throw new Problem("invalid_file", ["This model would strand stored data:", ...losses].join("\n  "));
  }
}

async function lossesOf(session: Session, { name, properties }: ClassDefinition, next: Model): Promise<string[]> {
  const isRemoved = next.findClass(name) === undefined;
  const risks = properties
    .flatMap((property) => riskTo(next, name, property) ?? [])
    .map((risk) => ({ ...risk, holders: 0 }));
  if (!isRemoved && risks.length === 0) return [];

  let objects = 0;
  for await (const { values } of eachObject(session, [name])) {
    objects++;
    for (const risk of risks)
      if (values[risk.property] !== undefined && risk.strands(values[risk.property])) risk.holders++;
  }
  if (isRemoved) return objects > 0 ? [`The class ${name} has ${count(objects, "object")}. Keep it.`] : [];
  return risks
    .filter(({ holders }) => holders > 0)
    .map(
      ({ property, holders, advice }) => `${name}.${property} holds a value in ${count(holders, "object")}. ${advice}`,
    );
}

interface Risk {
  property: string;
  strands(value: Value | undefined): boolean;
  advice: string;
}

function riskTo(
  next: Model,
  className: string,
  { name: property, type, target, list }: PropertyDefinition,
): Risk | undefined {
  const after = next.findProperty(className, property);
  if (after?.type !== type) {
    return {
      property,
      strands: () => true,
      advice: `Keep it with the type ${type}; "hidden: true" takes it off the screen.`,
    };
  }
  if (target !== undefined && !next.isA(target, after.target ?? "")) {
    return { property, strands: () => true, advice: `Keep ${target}, or a class that it extends, as the target.` };
  }
  const allowed = new Set<Value | undefined>(after.list?.map(({ value }) => value));
  if (!after.list || list?.every(({ value }) => allowed.has(value))) return undefined;
  return {
    property,
    strands: (value) => !allowed.has(value),
    advice: "The new pick list lacks it. Keep the choices in use.",
  };
}

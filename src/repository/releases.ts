import { fromStored, toIso } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { Upgrade } from "../content/upgrade.ts";
import type { LaterRelease } from "../content/upgrade-mutation.ts";
import type { TemplateFault } from "../markup/check.ts";
import { compileRelease, type ReleaseTexts } from "../markup/release.ts";
import type { ModelDefinition, ModelMigration } from "../model/definition.ts";
import { differences } from "../model/differences.ts";
import { Model } from "../model/model.ts";
import type { Database } from "../store/database.ts";
import type { Session } from "../store/session.ts";
import { readRelease } from "./repository.ts";
import { lockState } from "./state.ts";
import { upgradeObjects } from "./upgrade-objects.ts";
import { ContentWriter, type Origin } from "./writer.ts";

export interface ReleaseRequest {
  definition: ModelDefinition;
  /** The text that the definition was compiled from. */
  source: string;
  user: string;
  dryRun?: boolean;
  /** The release that the change was made to. It is refused if another has come since. */
  basedOn?: number | undefined;
}

export interface ReleaseResult {
  release: number;
  /** False when the current release already is this model. */
  changed: boolean;
  /** From the current release. Empty for the first. */
  differences: string[];
  /** The number of objects that its migrations change. */
  migrated: number;
}

export type TextsRequest = ReleaseTexts & Omit<ReleaseRequest, "definition" | "source">;

/** Checks a model text with its templates, and releases them as one. `faults` are those that stop no release. */
export async function releaseTexts(
  database: Database,
  request: TextsRequest,
): Promise<ReleaseResult & { faults: TemplateFault[] }> {
  const { definition, faults } = compileRelease(request);
  return { ...(await releaseModel(database, { ...request, definition, source: request.model })), faults };
}

/** What a release was made from. Releasing that again goes back to it. */
export async function readReleaseTexts(session: Session, release: number): Promise<ReleaseTexts> {
  const query = session.db.selectFrom("releases").select(["source", "definition"]).where("number", "=", release);
  const row = await query.executeTakeFirst();
  if (!row) throw new Problem("not_found", `There is no release ${release}.`);
  return { model: row.source, templates: fromStored<ModelDefinition>(row.definition).templates ?? {} };
}

/** Makes a definition the current release, and migrates the stored objects with it. Earlier releases stay as they are. */
export function releaseModel(database: Database, request: ReleaseRequest): Promise<ReleaseResult> {
  const { source, user, dryRun, basedOn } = request;
  const { migrations: declared = [], ...definition } = request.definition;
  return database.write(async (tx) => {
    const state = await lockState(tx);
    if (basedOn !== undefined && basedOn !== state.release)
      throw new Problem("wrong_status", `Release ${state.release} has come in between. Look at it, and try again.`);
    const current = await readRelease(tx, state.release);
    const migrations = await notYetRun(tx, declared);
    if (JSON.stringify(current?.definition) === JSON.stringify(definition) && migrations.length === 0) {
      return { release: state.release, changed: false, differences: [], migrated: 0 };
    }

    const release = state.release + 1;
    const next = new Model(definition);
    const writer = new ContentWriter(tx, next, state, undefined);
    const origin: Origin = { source: "release", sourceName: String(release), user };
    const migrated = current ? await upgradeObjects(writer, upgradeBy(migrations, current, next), origin) : 0;
    if (!dryRun) {
      await writer.flush();
      await tx.insertMany("releases", [
        {
          number: release,
          definition: JSON.stringify(definition),
          migrations: JSON.stringify(migrations),
          source,
          released_at: Date.now(),
          released_by: user,
        },
      ]);
      await tx.db.updateTable("server_state").set({ release }).execute();
    }
    return {
      release,
      changed: true,
      differences: current ? differences(current.definition, definition) : [],
      migrated,
    };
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

/** That release and all after it, in order. */
export async function readReleasesFrom(session: Session, release: number): Promise<LaterRelease[]> {
  const query = session.db.selectFrom("releases").select(["definition", "migrations"]).where("number", ">=", release);
  return (await query.orderBy("number").execute()).map((row) => ({
    model: new Model(fromStored(row.definition)),
    steps: fromStored<ModelMigration[]>(row.migrations).flatMap(({ steps }) => steps),
  }));
}

function upgradeBy(migrations: ModelMigration[], from: Model, to: Model): Upgrade {
  const upgrade = new Upgrade(
    from,
    to,
    migrations.flatMap(({ steps }) => steps),
  );
  const idle = upgrade.findIdleStep();
  if (!idle) return upgrade;
  const owner = migrations.find(({ steps }) => steps.includes(idle))?.name;
  const subject = idle.property === undefined ? `class ${idle.class}` : `${idle.class}.${idle.property}`;
  throw new Problem(
    "invalid_file",
    `The migration "${owner}" names ${subject}, which the current release does not have.`,
  );
}

async function notYetRun(session: Session, declared: ModelMigration[]): Promise<ModelMigration[]> {
  const rows = await session.db.selectFrom("releases").select("migrations").execute();
  const run = rows.flatMap((row) => fromStored<ModelMigration[]>(row.migrations));
  return declared.filter(({ name, steps }) => {
    const earlier = run.find((each) => each.name === name);
    if (earlier && JSON.stringify(earlier.steps) !== JSON.stringify(steps)) {
      throw new Problem(
        "invalid_file",
        `The migration "${name}" has run already, with other steps. Put new steps under a new name.`,
      );
    }
    return !earlier;
  });
}

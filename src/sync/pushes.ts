import type { Selectable } from "kysely";
import type { Push, PushCriteria, PushKind, SentPush } from "../api/field.ts";
import { type Page, type PageRequest, toPage } from "../base/collections.ts";
import { fromStored, toIso } from "../base/json.ts";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import { unknownName } from "../base/suggest.ts";
import { Access, applicationOf, isNamed } from "../content/access.ts";
import { isSame } from "../content/selectors.ts";
import type { PushesReply, PushesRequest } from "../device/field-server.ts";
import { distanceBetween } from "../model/formats/geo.ts";
import type { Model } from "../model/model.ts";
import { requireObject } from "../repository/object-rows.ts";
import { Reader } from "../repository/reader.ts";
import type { Repository } from "../repository/repository.ts";
import type { Session } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";
import { ownDevice } from "./devices.ts";

/** A device that returns after the maintenance is over must not go offline for it. */
const DEFAULT_MINUTES: Record<PushKind, number> = { content: 7 * 24 * 60, model: 7 * 24 * 60, maintenance: 60 };

export interface NewPush extends Omit<Push, "id"> {
  criteria?: PushCriteria | undefined;
  /** How long it is delivered for. */
  minutes?: number | undefined;
}

/** It takes the content's lock, so that ids follow commit order and no status id passes a push that commits late. */
export function sendPush(
  repository: Repository,
  user: string,
  { minutes, criteria = {}, ...push }: NewPush,
): Promise<SentPush> {
  return repository.write(async ({ tx, model }) => {
    checkCriteria(model, criteria);
    await checkUsers(tx, criteria.users ?? []);
    if (push.object !== undefined && push.kind !== "content")
      throw new Problem("invalid_request", "Only a content push names an object.");
    if (push.object !== undefined) await requireObject(tx, push.object);
    const now = Date.now();
    const expires_at = now + (minutes ?? DEFAULT_MINUTES[push.kind]) * 60_000;
    const row = { content: JSON.stringify({ ...push, criteria }), created_by: user, created_at: now, expires_at };
    return toSentPush(await tx.db.insertInto("pushes").values(row).returningAll().executeTakeFirstOrThrow());
  });
}

/** Newest first. */
export async function listPushes(session: Session, { limit, cursor }: PageRequest): Promise<Page<SentPush>> {
  let query = session.db.selectFrom("pushes").selectAll();
  if (cursor !== undefined) query = query.where("id", "<", Number(cursor));
  const rows = await query
    .orderBy("id", "desc")
    .limit(limit + 1)
    .execute();
  return toPage(rows.map(toSentPush), limit, ({ id }) => id);
}

export async function lastPushId(session: Session): Promise<number> {
  return (
    (await session.db.selectFrom("pushes").select("id").orderBy("id", "desc").limit(1).executeTakeFirst())?.id ?? 0
  );
}

/** The pushes for a device that are newer than its status id, and those that it reports as failed. */
export function pushesFor(repository: Repository, principal: Principal, request: PushesRequest): Promise<PushesReply> {
  return repository.read(async ({ session, model }) => {
    const access = new Access(model, principal, request);
    const since = toIso((await ownDevice(session, principal, request.device))?.created_at ?? 0);
    const rows = await session.db
      .selectFrom("pushes")
      .selectAll()
      .where(({ or, eb }) => or([eb("id", ">", request.status), session.oneOf("id", request.failed)]))
      .where("expires_at", ">", Date.now())
      .orderBy("id")
      .execute();
    const met = rows.map(toSentPush).filter(({ criteria }) => meets(criteria, access, request));
    // A model push ends the maintenances before it, and has nothing to tell a device that came later.
    const lastModel = met.findLast(({ kind }) => kind === "model")?.id ?? 0;
    const meant = met.filter(({ id, kind, at }) =>
      kind === "model" ? at >= since : kind !== "maintenance" || id > lastModel,
    );
    const pushes = await new Reader(session, access).explore((shown) =>
      meant
        .filter(({ object }) => object === undefined || shown.get(object))
        .map(({ id, kind, message, object }) => ({ id, kind, message, object })),
    );
    return { status: await lastPushId(session), pushes };
  });
}

function meets(
  { users, groups, devices, application, context, near }: PushCriteria,
  access: Access,
  { device, position }: PushesRequest,
): boolean {
  return (
    (!users || isNamed({ users }, access.principal)) &&
    (!groups || isNamed({ groups }, access.principal)) &&
    (!devices || devices.includes(device)) &&
    (application === undefined || application === applicationOf(access.model, access.context)) &&
    (context === undefined || context === access.context?.name) &&
    (!near || (position !== undefined && distanceBetween(near, position) <= near.metres))
  );
}

/** A misspelt name would reach nobody, and say nothing. */
function checkCriteria(model: Model, criteria: PushCriteria): void {
  const { contexts } = model.definition;
  const known = {
    context: contexts.map(({ name }) => name),
    application: [undefined, ...contexts].map((each) => applicationOf(model, each)),
  };
  for (const what of ["context", "application"] as const) {
    const name = criteria[what];
    if (name !== undefined && !known[what].includes(name))
      throw new Problem("not_found", unknownName(what, name, new Set(known[what])));
  }
}

async function checkUsers({ db }: Session, names: string[]): Promise<void> {
  if (names.length === 0) return;
  const known = (
    await Promise.all((["users", "tokens"] as const).map((table) => db.selectFrom(table).select("name").execute()))
  )
    .flat()
    .map(({ name }) => name);
  const unknown = names.find((name) => !known.some((each) => isSame(each, name)));
  if (unknown !== undefined) throw new Problem("not_found", unknownName("user", unknown, known));
}

function toSentPush({ id, content, created_by, created_at, expires_at }: Selectable<Tables["pushes"]>): SentPush {
  return {
    id,
    ...fromStored<Omit<Push, "id"> & { criteria: PushCriteria }>(content),
    by: created_by,
    at: toIso(created_at),
    expiresAt: toIso(expires_at),
  };
}

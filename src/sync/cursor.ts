import { createHash } from "node:crypto";
import type { Access } from "../content/access.ts";
import type { Model } from "../model/model.ts";
import { readReleasesFrom } from "../repository/releases.ts";
import { hasWrite, type ServerState } from "../repository/state.ts";
import type { Session } from "../store/session.ts";

/** How far a device has read. */
export interface Position {
  release: number;
  change: number;
  /** The newest change that there was when it last pulled. It has heard of every removal up to that. */
  newest: number;
}

/** Changes with anything, apart from the content itself, that changes what a user gets. Empty when they get it all. */
export function scopeKeyOf({ isUnrestricted, context, rules, views }: Access, release: number): string {
  if (isUnrestricted && !context?.branches && !context?.queries && !views.some(({ selected }) => selected)) return "";
  return createHash("sha256")
    .update(JSON.stringify([release, context, rules, views]))
    .digest("hex")
    .slice(0, 16);
}

/** Besides the position, a cursor names the newest write of the snapshot that it was made from. */
export function writeCursor(state: ServerState, scopeKey: string, change: number): string {
  const cursor = [state.epoch, state.scope_version, state.release, change, state.change, state.stamp].join(".");
  return scopeKey ? `${cursor}.${scopeKey}` : cursor;
}

/**
 * Undefined when the device must start over: after a restore or a change of scope, or when this database never had the
 * write that the cursor names. That catches an older copy of the file being put back, even once new writes have
 * carried the numbers past the device.
 */
export async function readCursor(
  session: Session,
  cursor: string | undefined,
  state: ServerState,
  access: Access,
): Promise<Position | undefined> {
  const [, epoch, version, release, change, newest, stamp = "", key = ""] =
    /^(\w+)\.(\d+)\.(\d+)\.(\d{1,15})\.(\d{1,15})\.(\w*)(?:\.(\w+))?$/.exec(cursor ?? "") ?? [];
  if (epoch !== state.epoch || Number(version) !== state.scope_version) return undefined;
  const position = { release: Number(release), change: Number(change), newest: Number(newest) };
  if (key !== scopeKeyOf(access, position.release)) return undefined;
  if (key && position.release !== state.release && !(await onlyLooksChanged(session, position.release)))
    return undefined;
  return (await hasWrite(session, state, { change: position.newest, stamp })) ? position : undefined;
}

/** Each release since counts, even one that the next undid: it decided which writes were noted as moves meanwhile. */
async function onlyLooksChanged(session: Session, release: number): Promise<boolean> {
  const [first, ...later] = await readReleasesFrom(session, release);
  const before = first && withoutLooks(first.model);
  return later.length > 0 && later.every(({ model, steps }) => steps.length === 0 && withoutLooks(model) === before);
}

/** A model without what only bears on how objects are displayed, found and entered. */
function withoutLooks({ definition }: Model): string {
  const { templates, strictTemplates, translations, profiles, queries, maxFileSize, classes, ...rest } = definition;
  const bareClasses = classes.map(
    ({ label, icon, title, subtitle, sort, filters, templates, properties, ...kept }) => ({
      ...kept,
      properties: properties.map(
        ({ label, hidden, priority, multiline, list, visibleIf, editableIf, validIf, choiceIf, message, ...bare }) =>
          bare,
      ),
    }),
  );
  return JSON.stringify([rest, bareClasses]);
}

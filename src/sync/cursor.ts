import type { ServerState } from "../repository/state.ts";
import type { Session } from "../store/session.ts";

/** How far a device has read. */
export interface Position {
  release: number;
  change: number;
}

/** Besides the position, a cursor names the newest write of the snapshot that it was made from. */
export function writeCursor(state: ServerState, change: number): string {
  return [state.epoch, state.scope_version, state.release, change, state.change, state.stamp].join(".");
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
): Promise<Position | undefined> {
  const [, epoch, scope, release, change, newest, stamp] =
    /^(\w+)\.(\d+)\.(\d+)\.(\d{1,15})\.(\d{1,15})\.(\w*)$/.exec(cursor ?? "") ?? [];
  if (epoch !== state.epoch || Number(scope) !== state.scope_version) return undefined;
  const position = { release: Number(release), change: Number(change) };
  if (stamp === state.stamp || stamp === "") return position;
  const write = await session.db
    .selectFrom("stamps")
    .select("stamp")
    .where("change", "=", Number(newest))
    .executeTakeFirst();
  return write?.stamp === stamp ? position : undefined;
}

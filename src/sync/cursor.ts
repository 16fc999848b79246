import type { ServerState } from "../repository/state.ts";

/** How far a device has read. */
export interface Position {
  release: number;
  change: number;
}

export function writeCursor({ epoch, scope_version, release }: ServerState, change: number): string {
  return `${epoch}.${scope_version}.${release}.${change}`;
}

/** Undefined when the device must start over: after a restore, a change of scope, or when it is ahead of the server. */
export function readCursor(cursor: string | undefined, state: ServerState): Position | undefined {
  const [epoch, scope, release, change] = cursor?.split(".") ?? [];
  const position = { release: Number(release), change: Number(change) };
  const holds =
    epoch === state.epoch &&
    Number(scope) === state.scope_version &&
    Number.isInteger(position.change) &&
    position.change <= state.change;
  return holds ? position : undefined;
}

import type { Principal } from "../base/principal.ts";
import { requireContentAccess } from "../content/access.ts";
import type { PullPage, PullRequest } from "../device/protocol.ts";
import { countChangedSince, readChangedSince } from "../repository/object-rows.ts";
import type { Repository } from "../repository/repository.ts";
import { readCursor, writeCursor } from "./cursor.ts";
import { lastMutationOf, registerDevice } from "./devices.ts";

/**
 * The next page of changes, in commit order. An object that changes during a download moves behind the cursor and comes
 * again, so the pages together equal the snapshot of the last one.
 */
export async function pull(repository: Repository, principal: Principal, request: PullRequest): Promise<PullPage> {
  const { page, isNewDevice } = await repository.read(async ({ session, state, model }) => {
    requireContentAccess(model, principal);
    const applied = await lastMutationOf(session, principal, request.device);
    const position = await readCursor(session, request.cursor, state);
    const since = position?.change ?? 0;

    const found = since === state.change ? [] : await readChangedSince(session, since, request.limit + 1);
    const objects = found.slice(0, request.limit);
    const more = found.length > objects.length;
    const page: PullPage = {
      cursor: writeCursor(state, more ? (objects.at(-1)?.change ?? since) : state.change),
      epoch: state.epoch,
      reset: position === undefined,
      release:
        position?.release === state.release ? undefined : { number: state.release, definition: model.definition },
      objects,
      more,
      total: position === undefined ? await countChangedSince(session, 0) : undefined,
      applied: applied ?? 0,
      user: principal.name,
    };
    return { page, isNewDevice: applied === undefined };
  });
  if (isNewDevice) await repository.database.write((tx) => registerDevice(tx, principal, request.device));
  return page;
}

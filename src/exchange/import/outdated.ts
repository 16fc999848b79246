import { fromStored } from "../../base/json.ts";
import type { Session } from "../../store/session.ts";
import { NONE } from "../bulk/int-list.ts";
import type { KnownObjects } from "./known-objects.ts";

/** After more writes than this, planning again is the simpler way to be sure. */
const MOST_CHANGES_EXAMINED = 20_000;

/**
 * Whether writes after the change `since` have touched what a plan relies on: which objects there are, their keys and
 * their parents. Other values do not matter, as the writer compares each edit with what it finds, unless another import
 * wrote them: the plan lacks the rows that it found unchanged, so the plant would end up with some rows of each file.
 */
export async function isOutdated(session: Session, known: KnownObjects, since: number, now: number): Promise<boolean> {
  if (now === since) return false;
  if (now - since > MOST_CHANGES_EXAMINED) return true;
  const { db } = session;
  const deleted = await db
    .selectFrom("moves")
    .leftJoin("objects", "objects.id", "moves.object_id")
    .select("object_id")
    .where("moves.change", ">", since)
    .where("objects.id", "is", null)
    .execute();
  if (deleted.some(({ object_id }) => known.nodeOf(object_id) !== NONE)) return true;

  const writes = await db
    .selectFrom("objects")
    .innerJoin("history", "history.object_id", "objects.id")
    .select(["objects.id", "objects.class", "history.data", "history.source"])
    .where("objects.change", ">", since)
    .where("history.change", ">", since)
    .execute();
  return writes.some(({ id, class: className, data, source }) => {
    const node = known.nodeOf(id);
    if (node !== NONE && (source === "import" || !known.isStored(node))) return true;
    const isKey = (name: string): boolean => known.indexesOf(className).some((key) => key.properties.includes(name));
    const isParent = (name: string): boolean => node !== NONE && known.model.isHierarchyLink(className, name);
    return Object.keys(fromStored<object>(data)).some((name) => isKey(name) || isParent(name));
  });
}

import type { Selectable } from "kysely";
import { type Page, type PageRequest, toPage } from "../base/collections.ts";
import { fromStored } from "../base/json.ts";
import { type ContentObject, existingObject } from "../content/objects.ts";
import type { Session } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";

type ObjectRow = Selectable<Tables["objects"]>;

const COLUMNS = ["id", "class", "data", "traits", "deliveries", "change"] as const;

export function toObject(row: Pick<ObjectRow, (typeof COLUMNS)[number]>): ContentObject {
  return {
    id: row.id,
    class: row.class,
    values: fromStored(row.data),
    change: row.change,
    ...(row.traits !== null && { traits: fromStored(row.traits) }),
    ...(row.deliveries !== null && { deliveries: fromStored(row.deliveries) }),
  };
}

export async function readObjects(session: Session, ids: readonly string[]): Promise<ContentObject[]> {
  if (ids.length === 0) return [];
  const rows = await session.db.selectFrom("objects").select(COLUMNS).where(session.oneOf("id", ids)).execute();
  return rows.map(toObject);
}

export async function requireObject(session: Session, id: string): Promise<ContentObject> {
  const [object] = await readObjects(session, [id]);
  return existingObject(() => object, id);
}

/** Objects in the order of their ids; with `classes`, only theirs. */
export async function listObjects(
  session: Session,
  classes: readonly string[] | undefined,
  { limit, cursor = "" }: PageRequest,
): Promise<Page<ContentObject>> {
  let query = session.db.selectFrom("objects").select(COLUMNS).where("id", ">", cursor);
  if (classes) query = query.where("class", "in", classes);
  const rows = await query
    .orderBy("id")
    .limit(limit + 1)
    .execute();
  return toPage(rows.map(toObject), limit, ({ id }) => id);
}

export async function* objectPages(session: Session, classes: readonly string[]): AsyncGenerator<ContentObject[]> {
  for (const className of classes) {
    let cursor: string | null = "";
    while (cursor !== null) {
      const page: Page<ContentObject> = await listObjects(session, [className], { limit: 5000, cursor });
      yield page.items;
      cursor = page.next;
    }
  }
}

export async function* eachObject(session: Session, classes: readonly string[]): AsyncGenerator<ContentObject> {
  for await (const page of objectPages(session, classes)) yield* page;
}

/** The ids of the objects that were deleted after this change, and unless `onlyDeleted` of those that were displaced. */
export async function readMovedSince(session: Session, change: number, onlyDeleted: boolean): Promise<string[]> {
  let query = session.db.selectFrom("moves").select("object_id").where("moves.change", ">", change);
  if (onlyDeleted) {
    query = query.where(({ not, exists, selectFrom }) =>
      not(exists(selectFrom("objects").select("id").whereRef("id", "=", "moves.object_id"))),
    );
  }
  return (await query.execute()).map((row) => row.object_id);
}

export async function readChangedSince(session: Session, change: number, limit: number): Promise<ContentObject[]> {
  const query = session.db.selectFrom("objects").select(COLUMNS).where("change", ">", change);
  return (await query.orderBy("change").limit(limit).execute()).map(toObject);
}

export async function countChangedSince(session: Session, change: number): Promise<number> {
  const { total } = await session.db
    .selectFrom("objects")
    .select(({ fn }) => fn.countAll<number>().as("total"))
    .where("change", ">", change)
    .executeTakeFirstOrThrow();
  return total;
}

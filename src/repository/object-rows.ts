import { type RawBuilder, type Selectable, type SelectQueryBuilder, sql } from "kysely";
import { type Page, type PageRequest, toPage } from "../base/collections.ts";
import { fromStored } from "../base/json.ts";
import type { Sieve } from "../content/marks.ts";
import { type ContentObject, existingObject } from "../content/objects.ts";
import type { Value } from "../model/definition.ts";
import type { Session } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";

type ObjectRow = Selectable<Tables["objects"]>;

const PAGE_SIZE = 5000;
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

export async function* objectPages(
  session: Session,
  classes: readonly string[],
  limit = PAGE_SIZE,
): AsyncGenerator<ContentObject[]> {
  for (const className of classes) {
    let cursor: string | null = "";
    while (cursor !== null) {
      const page: Page<ContentObject> = await listObjects(session, [className], { limit, cursor });
      yield page.items;
      cursor = page.next;
    }
  }
}

export async function* eachObject(session: Session, classes: readonly string[]): AsyncGenerator<ContentObject> {
  for await (const page of objectPages(session, classes)) yield* page;
}

/** A class's objects that have one of these values, and perhaps a few more. Only those leave the database. */
export async function objectsWithAny(
  session: Session,
  className: string,
  values: readonly [property: string, value: Value][],
): Promise<ContentObject[]> {
  const texts = new Set(values.map(([property, value]) => JSON.stringify({ [property]: value }).slice(1, -1)));
  const rows = await session.db
    .selectFrom("objects")
    .select(COLUMNS)
    .where("class", "=", className)
    .where(({ or }) => or([...texts].map((text) => dataHas(session, text))))
    .orderBy("id")
    .execute();
  return rows.map(toObject);
}

function dataHas({ dialect }: Session, text: string): RawBuilder<boolean> {
  return sql`(${sql.raw(dialect === "sqlite" ? "instr" : "strpos")}(data, ${text}) > 0)`;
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

/** In the order of their changes. With `sieves`, only those that pass one leave the database. */
export async function* changedPages(
  session: Session,
  change: number,
  sieves?: Sieve[],
): AsyncGenerator<ContentObject[]> {
  const passes = (sieve: Sieve): RawBuilder<boolean>[] => [
    // As an expression, or SQLite would go through all of the class for each page.
    sql`class || '' = ${sieve.class}`,
    ...sieve.lacking.map((name) => sql<boolean>`not ${dataHas(session, `${JSON.stringify(name)}:`)}`),
  ];
  for (let after: number | undefined = change; after !== undefined; ) {
    const later: SelectQueryBuilder<Tables, "objects", object> = session.db
      .selectFrom("objects")
      .where("change", ">", after)
      .orderBy("change");
    // A page is a range. With a limit instead, PostgreSQL would expect few to pass, and read the table for each page.
    const last = await later
      .select("change")
      .limit(1)
      .offset(PAGE_SIZE - 1)
      .executeTakeFirst();
    let query = later.select(COLUMNS);
    if (last) query = query.where("change", "<=", last.change);
    if (sieves) query = query.where(({ or, and }) => or(sieves.map((sieve) => and(passes(sieve)))));
    yield (await query.execute()).map(toObject);
    after = last?.change;
  }
}

/** The objects that still have these change numbers, in that order. */
export async function readByChange(session: Session, numbers: readonly number[]): Promise<ContentObject[]> {
  if (numbers.length === 0) return [];
  const query = session.db.selectFrom("objects").select(COLUMNS).where(session.oneOf("change", numbers));
  return (await query.execute()).map(toObject).sort((a, b) => a.change - b.change);
}

export async function countChangedSince(session: Session, change: number): Promise<number> {
  const { total } = await session.db
    .selectFrom("objects")
    .select(({ fn }) => fn.countAll<number>().as("total"))
    .where("change", ">", change)
    .executeTakeFirstOrThrow();
  return total;
}

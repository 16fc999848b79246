import type { Selectable, SelectQueryBuilder } from "kysely";
import { type Page, type PageRequest, toPage } from "../base/collections.ts";
import { fromStored } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import { Display } from "../content/display.ts";
import type { Conflict, ConflictSide } from "../content/history.ts";
import { mayWrite } from "../content/objects.ts";
import { traitDefinition } from "../content/traits.ts";
import type { Session, Transaction } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";
import { authorshipOf, type HistoryRow } from "./history.ts";
import { PastValues } from "./past-values.ts";
import { keptPage, type Reader } from "./reader.ts";

export type Written = Pick<ConflictSide, "value" | "type">;

export interface Clash {
  name: string;
  isTrait: boolean;
  /** The change that wrote the value now replaced, and that value, which a migration may have converted since. */
  overwrittenChange: number;
  overwrittenValue: Written;
  standingValue: Written;
  standing: HistoryRow;
}

/** The history rows of both sides must be stored by now. */
export async function storeConflicts(tx: Transaction, clashes: readonly Clash[]): Promise<void> {
  for (const { name, isTrait, overwrittenChange, overwrittenValue, standing, standingValue } of clashes) {
    const overwritten = await tx.db
      .selectFrom("history")
      .selectAll()
      .where("object_id", "=", standing.object_id)
      .where("change", "=", overwrittenChange)
      .executeTakeFirstOrThrow();
    const side = (row: HistoryRow, written: Written): string => JSON.stringify({ ...written, ...authorshipOf(row) });
    await tx.insertMany("conflicts", [
      {
        object_id: standing.object_id,
        property: name,
        is_trait: Number(isTrait),
        overwritten: side(overwritten, overwrittenValue),
        standing: side(standing, standingValue),
      },
    ]);
  }
}

export interface ConflictRequest extends PageRequest {
  /** Only those in which this user wrote one of the values. */
  user?: string | undefined;
}

/** The conflicts that nobody has reviewed and the reader may see, oldest first. */
export function listConflicts(reader: Reader, { user, ...request }: ConflictRequest): Promise<Page<Conflict>> {
  async function read({ limit, cursor }: PageRequest): Promise<Page<ConflictRow>> {
    const query = openConflicts(reader.session)
      .where("id", ">", Number(cursor ?? 0))
      .orderBy("id");
    return toPage(await query.limit(limit + 1).execute(), limit, ({ id }) => id);
  }
  const isTheirs = (row: ConflictRow): boolean =>
    [row.overwritten, row.standing].some((side) => fromStored<ConflictSide>(side).user === user);
  const keep = (rows: ConflictRow[]): Promise<Conflict[]> =>
    describeAll(reader, user === undefined ? rows : rows.filter(isTheirs));
  return keptPage(request, read, keep, ({ id }) => id);
}

/** For those who could also correct the value. */
export async function markReviewed(tx: Transaction, reader: Reader, id: number): Promise<void> {
  const [conflict] = await describeAll(reader, await openConflicts(tx).where("id", "=", id).execute());
  if (!conflict) throw new Problem("not_found", `There is no open conflict ${id}.`);
  const object = await reader.require(conflict.object);
  const property = conflict.isTrait ? undefined : reader.access.model.findProperty(object.class, conflict.property);
  if (!mayWrite(object, property && (property.part?.of ?? property.name)))
    throw new Problem("forbidden", say("You may only read this."));
  await tx.db
    .updateTable("conflicts")
    .set({ reviewed_at: Date.now(), reviewed_by: reader.access.principal.name })
    .where("id", "=", id)
    .execute();
}

type ConflictRow = Selectable<Tables["conflicts"]>;

function openConflicts({ db }: Session): SelectQueryBuilder<Tables, "conflicts", ConflictRow> {
  return db.selectFrom("conflicts").selectAll().where("reviewed_at", "is", null);
}

async function describeAll(reader: Reader, rows: ConflictRow[]): Promise<Conflict[]> {
  if (rows.length === 0) return [];
  const past = await PastValues.for(reader);
  return reader.explore(({ model, get }) => {
    const display = new Display(model, get);
    return rows.flatMap((row): Conflict[] => {
      const object = get(row.object_id);
      const isTrait = row.is_trait === 1;
      const { storedAt } = fromStored<ConflictSide>(row.standing);
      if (!object || !(isTrait ? past.mayReadTraits(object) : past.mayReadValue(object, row.property, storedAt)))
        return [];
      const property = isTrait ? undefined : model.findProperty(object.class, row.property);
      const describe = (stored: string): Conflict["standing"] => {
        const side = fromStored<ConflictSide>(stored);
        const definition = side.type ? traitDefinition(row.property, side.type) : property;
        return {
          ...side,
          text: definition ? display.valueAs(object, definition, side.value) : String(side.value ?? ""),
        };
      };
      return [
        {
          id: row.id,
          object: object.id,
          title: display.title(object),
          property: row.property,
          isTrait,
          label: property?.label ?? row.property,
          overwritten: describe(row.overwritten),
          standing: describe(row.standing),
        },
      ];
    });
  });
}

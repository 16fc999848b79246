import { type Page, type PageRequest, toPage } from "../base/collections.ts";
import { fromStored } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { Display } from "../content/display.ts";
import type { Conflict, ConflictSide } from "../content/history.ts";
import { traitDefinition } from "../content/traits.ts";
import type { Model } from "../model/model.ts";
import type { Session, Transaction } from "../store/session.ts";
import { authorshipOf, type HistoryRow } from "./history.ts";
import { ObjectCache } from "./object-cache.ts";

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

/** The conflicts that nobody has reviewed, oldest first. */
export async function listConflicts(
  session: Session,
  model: Model,
  { limit, cursor }: PageRequest,
): Promise<Page<Conflict>> {
  const rows = await session.db
    .selectFrom("conflicts")
    .selectAll()
    .where("reviewed_at", "is", null)
    .where("id", ">", Number(cursor ?? 0))
    .orderBy("id")
    .limit(limit + 1)
    .execute();

  const conflicts = await new ObjectCache(session).evaluate((lookup) => {
    const display = new Display(model, lookup);
    return rows.flatMap((row): Conflict[] => {
      const object = lookup(row.object_id);
      if (!object) return [];
      const isTrait = row.is_trait === 1;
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
  return toPage(conflicts, limit, ({ id }) => id);
}

export async function markReviewed(tx: Transaction, id: number, user: string): Promise<void> {
  const { numUpdatedRows } = await tx.db
    .updateTable("conflicts")
    .set({ reviewed_at: Date.now(), reviewed_by: user })
    .where("id", "=", id)
    .where("reviewed_at", "is", null)
    .executeTakeFirstOrThrow();
  if (numUpdatedRows === 0n) throw new Problem("not_found", `There is no open conflict ${id}.`);
}

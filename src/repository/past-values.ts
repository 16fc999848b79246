import { fromStored } from "../base/json.ts";
import type { Access } from "../content/access.ts";
import type { HistoryEntry } from "../content/history.ts";
import { type ContentObject, mayRead } from "../content/objects.ts";
import type { ModelMigration } from "../model/definition.ts";
import type { Reader } from "./reader.ts";

type Entry = Pick<HistoryEntry, "values" | "traits" | "storedAt">;

/** Decides which values of the history a user may read. They stand under the names that they had when they were written. */
export class PastValues {
  private constructor(
    private readonly access: Access,
    /** When each name was last taken from its property. */
    private readonly retired: Map<string, number>,
  ) {}

  static async for({ session, access }: Reader): Promise<PastValues> {
    const query = session.db
      .selectFrom("releases")
      .select(["migrations", "released_at"])
      .where("migrations", "!=", "[]")
      .orderBy("number");
    const retired = new Map<string, number>();
    for (const { migrations, released_at } of access.isUnrestricted ? [] : await query.execute()) {
      for (const { property, renameTo, toTrait, drop } of fromStored<ModelMigration[]>(migrations).flatMap(
        ({ steps }) => steps,
      )) {
        if (property && (renameTo || toTrait || drop)) retired.set(property, released_at);
      }
    }
    return new PastValues(access, retired);
  }

  /** An edit without what the user may not read. Undefined when nothing is left. */
  show<Given extends Entry>(object: ContentObject, entry: Given): Given | undefined {
    const values = Object.entries(entry.values).filter(([name]) => this.mayReadValue(object, name, entry.storedAt));
    const traits = this.mayReadTraits(object) ? entry.traits : undefined;
    return values.length > 0 || traits ? { ...entry, values: Object.fromEntries(values), traits } : undefined;
  }

  /** A name that is gone, or has been given to another property since, may have been a withheld one's. */
  mayReadValue(object: ContentObject, name: string, storedAt: string): boolean {
    if (this.access.isUnrestricted) return true;
    const property = this.access.model.findProperty(object.class, name);
    const whole = property?.part?.of ?? name;
    return property !== undefined && mayRead(object, whole) && Date.parse(storedAt) > (this.retired.get(whole) ?? 0);
  }

  mayReadTraits(object: ContentObject): boolean {
    return this.access.rights.scopeOf(object.class)?.traits !== "none";
  }
}

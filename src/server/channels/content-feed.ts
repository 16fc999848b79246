import { createHash } from "node:crypto";
import type { Json } from "../../base/json.ts";
import type { Principal } from "../../base/principal.ts";
import { Access, type ContextChoice } from "../../content/access.ts";
import { type ContentObject, toPlantObject } from "../../content/objects.ts";
import { readChangedSince } from "../../repository/object-rows.ts";
import { Reader } from "../../repository/reader.ts";
import type { Repository } from "../../repository/repository.ts";
import { readCursor, scopeKeyOf, writeCursor } from "../../sync/cursor.ts";
import { EVENTS_PER_BATCH, type Feed, gapAt } from "./feed.ts";

export interface ContentSubscription extends ContextChoice {
  after?: string | undefined;
  classes?: string[] | undefined;
  /** Tells of every removal, by a hash that only someone who has the id recognises. */
  hashedRemovals?: boolean | undefined;
}

interface Change {
  change: number;
  event: "changed" | "removed";
  data: Json;
}

/** Follows objects by their change numbers, as a device does. */
export class ContentFeed implements Feed {
  /** Someone who sees only a part is told the id of a removed object only if they were sent it. */
  readonly #sent = new Set<string>();

  static open(repository: Repository, principal: Principal, wanted: ContentSubscription): Promise<Feed> {
    return repository.read(async ({ model, state }) => {
      const access = new Access(model, principal, wanted);
      for (const name of wanted.classes ?? []) model.class(name);
      const now = writeCursor(state, scopeKeyOf(access, state.release), state.change);
      return new ContentFeed(repository, wanted, wanted.after ?? now);
    });
  }

  private constructor(
    private readonly repository: Repository,
    private readonly wanted: ContentSubscription,
    public cursor: string,
  ) {}

  next(principal: Principal): ReturnType<Feed["next"]> {
    return this.repository.read(async ({ session, state, model }) => {
      const reader = new Reader(session, new Access(model, principal, this.wanted));
      const scopeKey = scopeKeyOf(reader.access, state.release);
      const cursorAt = (change: number): string => writeCursor(state, scopeKey, change);
      const position = await readCursor(session, this.cursor, state, reader.access);
      if (!position) {
        this.cursor = cursorAt(state.change);
        return gapAt(this.cursor);
      }

      const written = await readChangedSince(session, position.change, EVENTS_PER_BATCH);
      const moved = await session.db
        .selectFrom("moves")
        .selectAll()
        .where("change", ">", position.change)
        .orderBy("change")
        .limit(EVENTS_PER_BATCH)
        .execute();
      const reached = Math.min(...[written, moved].map((list) => list[EVENTS_PER_BATCH - 1]?.change ?? state.change));
      const isReached = ({ change }: { change: number }): boolean => change <= reached;
      const changes = [
        ...(await this.#removed(reader, moved.filter(isReached))),
        ...(await this.#changed(reader, written.filter(isReached))),
      ].sort((a, b) => a.change - b.change);

      this.cursor = cursorAt(reached);
      const events = changes.map(({ change, event, data }) => ({ event, cursor: cursorAt(change), data }));
      return { events, more: reached < state.change };
    });
  }

  async #changed(reader: Reader, written: ContentObject[]): Promise<Change[]> {
    const { model, isUnrestricted } = reader.access;
    const { classes, hashedRemovals } = this.wanted;
    const shown = await reader.show(
      written.filter((each) => classes?.some((name) => model.isA(each.class, name)) ?? true),
    );
    if (!isUnrestricted && !hashedRemovals) for (const { id } of shown) this.#sent.add(id);
    return shown.map((each) => ({ change: each.change, event: "changed", data: { ...toPlantObject(each) } }));
  }

  async #removed(reader: Reader, moved: { object_id: string; change: number }[]): Promise<Change[]> {
    const { hashedRemovals } = this.wanted;
    const hearsAll = hashedRemovals || reader.access.isUnrestricted;
    const known = moved.filter(({ object_id }) => hearsAll || this.#sent.has(object_id));
    await reader.objects.load(known.map(({ object_id }) => object_id));
    const gone = await reader.explore((shown) => known.filter(({ object_id }) => !shown.get(object_id)));
    for (const { object_id } of gone) this.#sent.delete(object_id);
    const describe = (id: string): Json =>
      hashedRemovals ? { idHash: createHash("sha256").update(id).digest("hex") } : { id };
    return gone.map(({ object_id, change }) => ({ change, event: "removed", data: describe(object_id) }));
  }
}

import { randomBytes } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { own } from "../base/collections.ts";
import { applyEdit, checkEdits, type Edit, effectOf, type ValueChanges } from "../content/edits.ts";
import { type ContentEvent, eventsOf, type ObjectChange } from "../content/events.ts";
import type { Source } from "../content/history.ts";
import type { ContentObject, Delivery } from "../content/objects.ts";
import { type TraitChanges, traitEffect } from "../content/traits.ts";
import type { Model } from "../model/model.ts";
import type { Transaction } from "../store/session.ts";
import type { Written } from "./conflicts.ts";
import type { HistoryRow } from "./history.ts";
import { type CachedObject, ObjectCache, type Stamp, stampKey } from "./object-cache.ts";
import type { ServerState } from "./state.ts";
import { WriteBuffer } from "./write-buffer.ts";

export interface Origin {
  source: Source;
  /** The device's id, the file's name, the interface's name or the release's number. */
  sourceName: string;
  user: string;
  /** Only from a device. `seen` is the object's change number when the device last received it. */
  mutation?: { id: string; at: string; seen: number };
}

/** Runs inside the writing transaction. */
export type EventListener = (writer: ContentWriter, events: ContentEvent[], origin: Origin) => Promise<void>;

/** The one way to write content: validate, apply, record history, stamp for sync, and tell the listener. */
export class ContentWriter {
  readonly objects: ObjectCache;
  #change: number;
  #buffer = new WriteBuffer();

  constructor(
    readonly tx: Transaction,
    readonly model: Model,
    readonly state: ServerState,
    private readonly listener: EventListener | undefined,
  ) {
    this.objects = new ObjectCache(tx);
    this.#change = state.change;
  }

  /** The newest change number, this writer's own included. */
  get change(): number {
    return this.#change;
  }

  /** Applies typed edits, or throws the first one's problem and applies none. */
  async write(edits: readonly Edit[], origin: Origin): Promise<void> {
    await this.objects.load(edits.map(({ id }) => id));
    await this.objects.evaluate((lookup) => checkEdits(this.model, lookup, edits));
    await this.writeChecked(edits, origin);
  }

  /** For edits that a rule has just checked against `objects`, as `planMutation` does. */
  async writeChecked(edits: readonly Edit[], origin: Origin): Promise<void> {
    const changes = edits.flatMap((edit) => this.#apply(edit, origin) ?? []);
    if (!this.listener || changes.length === 0) return;
    const events = await this.objects.evaluate((lookup) =>
      changes.flatMap((change) => eventsOf(this.model, lookup, change)),
    );
    await this.listener(this, events, origin);
  }

  /** Converting a value is no new entry, so it takes its stamps as given. False if the edit changes no content. */
  migrate(
    { object: before, stamps: earlier }: CachedObject,
    edit: Edit,
    stamps: CachedObject["stamps"],
    origin: Origin,
  ): boolean {
    const traits = traitEffect(before.traits, edit.traits);
    const isChanged = before.class !== edit.class || Object.keys(edit.values).length > 0 || traits !== undefined;
    if (!isChanged && isDeepStrictEqual(stamps, earlier)) return false;
    const change = isChanged ? this.#record(edit.id, edit.values, traits, origin).change : ++this.#change;
    const latest = { object: { ...applyEdit(before, edit), class: edit.class, change }, stamps };
    this.objects.set(latest);
    this.#buffer.replace(latest);
    return isChanged;
  }

  /** Notes how far a message about an object has got. An older message's news does not replace a newer one's. */
  async setDelivery(objectId: string, interfaceName: string, delivery: Delivery): Promise<void> {
    await this.objects.load([objectId]);
    const cached = this.objects.get(objectId);
    if (!cached || (cached.object.deliveries?.[interfaceName]?.message ?? 0) > delivery.message) return;
    const deliveries = { ...cached.object.deliveries, [interfaceName]: delivery };
    const latest = { ...cached, object: { ...cached.object, deliveries, change: ++this.#change } };
    this.objects.set(latest);
    this.#buffer.put(cached.object, latest);
  }

  /** Sends what was written to the database, so that queries in this transaction see it. */
  async flush(): Promise<void> {
    const buffer = this.#buffer;
    if (buffer.isEmpty) return;
    this.#buffer = new WriteBuffer();
    await buffer.writeTo(this.tx, this.model);
    const head = { change: this.#change, stamp: randomBytes(6).toString("hex") };
    await this.tx.db.updateTable("server_state").set(head).execute();
    await this.tx.insertMany("stamps", [head]);
  }

  #apply(edit: Edit, origin: Origin): ObjectChange | undefined {
    const { object: before, stamps: earlier = {} } = this.objects.get(edit.id) ?? {};
    const effect = effectOf(before, edit);
    const properties = Object.keys(effect);
    const traits = traitEffect(before?.traits, edit.traits);
    if (before && properties.length === 0 && !traits) return undefined;

    const row = this.#record(edit.id, effect, traits, origin);
    const { change } = row;
    const after = { ...applyEdit(before, edit), change };
    const device = origin.source === "device" ? origin.sourceName : undefined;
    const stamps = { ...earlier };
    const stamp = (name: string, isTrait: boolean): void => {
      const last = earlier[stampKey(name, isTrait)];
      // A read-only property, such as FINISHED_AT, only follows another that is compared itself.
      if (before && last && wasUnseen(last, origin) && (isTrait || !this.model.property(edit.class, name).readOnly)) {
        this.#buffer.clashes.push({
          name,
          isTrait,
          overwrittenChange: last.change,
          overwrittenValue: written(before, name, isTrait),
          standing: row,
          standingValue: written(after, name, isTrait),
        });
      }
      stamps[stampKey(name, isTrait)] = { change, device };
    };
    if (before || device) {
      for (const name of properties) stamp(name, false);
      for (const name of Object.keys(traits ?? {})) stamp(name, true);
    }

    this.objects.set({ object: after, stamps });
    this.#buffer.put(before, { object: after, stamps });
    return { before, after, properties };
  }

  /** Takes the next change number, and adds the history's row. */
  #record(id: string, values: ValueChanges, traits: TraitChanges | undefined, origin: Origin): HistoryRow {
    const now = Date.now();
    const row: HistoryRow = {
      object_id: id,
      change: ++this.#change,
      data: JSON.stringify(values),
      traits: traits ? JSON.stringify(traits) : null,
      user_name: origin.user,
      source: origin.source,
      source_name: origin.sourceName,
      entered_at: origin.mutation ? Date.parse(origin.mutation.at) : now,
      stored_at: now,
      mutation_id: origin.mutation?.id ?? null,
    };
    this.#buffer.history.push(row);
    return row;
  }
}

function written({ values, traits }: ContentObject, name: string, isTrait: boolean): Written {
  return (isTrait ? own(traits, name) : { value: values[name] ?? null }) ?? { value: null };
}

/** A device knows what it received and what it wrote. A file or a message knows nothing of entries from the field. */
function wasUnseen(last: Stamp, { mutation, sourceName }: Origin): boolean {
  return mutation ? last.change > mutation.seen && last.device !== sourceName : last.device !== undefined;
}

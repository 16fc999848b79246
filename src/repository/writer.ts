import { randomBytes } from "node:crypto";
import { applyEdit, checkEdits, type Edit, effectOf } from "../content/edits.ts";
import { type ContentEvent, eventsOf, type ObjectChange } from "../content/events.ts";
import type { Source } from "../content/history.ts";
import type { Delivery } from "../content/objects.ts";
import { traitEffect } from "../content/traits.ts";
import type { Model } from "../model/model.ts";
import type { Transaction } from "../store/session.ts";
import type { HistoryRow } from "./history.ts";
import { ObjectCache, type Stamp } from "./object-cache.ts";
import type { ServerState } from "./state.ts";
import { WriteBuffer } from "./write-buffer.ts";

export interface Origin {
  source: Source;
  /** The device's id, the file's name or the interface's name. */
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

    const change = ++this.#change;
    const now = Date.now();
    const row: HistoryRow = {
      object_id: edit.id,
      change,
      data: JSON.stringify(effect),
      traits: traits ? JSON.stringify(traits) : null,
      user_name: origin.user,
      source: origin.source,
      source_name: origin.sourceName,
      entered_at: origin.mutation ? Date.parse(origin.mutation.at) : now,
      stored_at: now,
      mutation_id: origin.mutation?.id ?? null,
    };
    this.#buffer.history.push(row);

    const device = origin.source === "device" ? origin.sourceName : undefined;
    const stamps = { ...earlier };
    const stamp = (name: string, isTrait: boolean): void => {
      // No property's name has a colon.
      const key = isTrait ? `trait:${name}` : name;
      const last = earlier[key];
      // A read-only property, such as FINISHED_AT, only follows another that is compared itself.
      if (last && wasUnseen(last, origin) && (isTrait || !this.model.property(edit.class, name).readOnly)) {
        this.#buffer.clashes.push({ name, isTrait, overwrittenChange: last.change, standing: row });
      }
      stamps[key] = { change, device };
    };
    if (before || device) {
      for (const name of properties) stamp(name, false);
      for (const name of Object.keys(traits ?? {})) stamp(name, true);
    }

    const after = { ...applyEdit(before, edit), change };
    this.objects.set({ object: after, stamps });
    this.#buffer.put(before, { object: after, stamps });
    return { before, after, properties };
  }
}

/** A device knows what it received and what it wrote. A file or a message knows nothing of entries from the field. */
function wasUnseen(last: Stamp, { mutation, sourceName }: Origin): boolean {
  return mutation ? last.change > mutation.seen && last.device !== sourceName : last.device !== undefined;
}

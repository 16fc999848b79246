import { randomBytes } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { own } from "../base/collections.ts";
import { hasCalculations, planCalculations } from "../content/calculations.ts";
import { planDeletion } from "../content/deletion.ts";
import { Displacement } from "../content/displacement.ts";
import { applyEdit, checkEdits, completeEdit, type Edit, effectOf, type ValueChanges } from "../content/edits.ts";
import { type ContentEvent, eventsOf, type ObjectChange } from "../content/events.ts";
import type { Source } from "../content/history.ts";
import { relationsOf } from "../content/neighbours.ts";
import { type ContentObject, type Delivery, existingObject } from "../content/objects.ts";
import { type TraitChanges, traitEffect } from "../content/traits.ts";
import type { PropertyDefinition } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { isCompanion } from "../model/parts.ts";
import type { Transaction } from "../store/session.ts";
import type { Written } from "./conflicts.ts";
import type { HistoryRow } from "./history.ts";
import { type CachedObject, ObjectCache, PASTED, type Stamp, stampKey } from "./object-cache.ts";
import type { ServerState } from "./state.ts";
import { WriteBuffer } from "./write-buffer.ts";

export interface Origin {
  source: Source;
  /** The device's id, the file's name, the interface's name or the release's number. */
  sourceName: string;
  user: string;
  /** Only from a device. `seen` is the object's change number when the device last received it. */
  mutation?: { id: string; at: string; seen: number };
  /** Its author has been shown each value that it replaces, so it raises no conflict. */
  isInformed?: true;
  /** Only for a hook: the device whose entry it ran on. */
  device?: string | undefined;
  /** Passed on to the messages that the write sets off. */
  traceparent?: string | undefined;
}

export interface EventListener {
  /** Runs inside the writing transaction. */
  onEvents(writer: ContentWriter, events: ContentEvent[], origin: Origin): Promise<void>;
  /** The kinds of object whose events it may act on, when they come from this source. */
  kindsHeard(source: Source): string[];
}

/** The one way to write content: validate, apply, record history, stamp for sync, and tell the listener. */
export class ContentWriter {
  readonly objects: ObjectCache;
  #change: number;
  #buffer = new WriteBuffer();
  readonly #displacement: Displacement | undefined;
  readonly #displaced = new Set<string>();

  constructor(
    readonly tx: Transaction,
    readonly model: Model,
    readonly state: ServerState,
    private readonly listener: EventListener | undefined,
  ) {
    this.objects = new ObjectCache(tx, () => this.flush());
    this.#displacement = Displacement.in(model);
    this.#change = state.change;
  }

  /** The newest change number, this writer's own included. */
  get change(): number {
    return this.#change;
  }

  /** Applies typed edits, or throws the first one's problem and applies none. */
  async write(edits: readonly Edit[], origin: Origin): Promise<void> {
    await this.objects.load(edits.map(({ id }) => id));
    const complete = edits.map((edit) => this.#complete(edit));
    await this.objects.evaluate((lookup) => checkEdits(this.model, lookup, complete));
    await this.writeChecked(complete, origin);
  }

  /**
   * Makes one write of more edits than memory holds. They must be sound together, and each batch must come with its
   * stored objects loaded. Only the changes that a calculation or the listener needs are remembered until the end.
   */
  async writeBatches(batches: AsyncIterable<readonly Edit[]>, origin: Origin): Promise<void> {
    const followed = this.#followedClasses(origin.source);
    const changes: ObjectChange[] = [];
    for await (const edits of batches) {
      for (const edit of edits) {
        const change = this.#apply(this.#complete(edit), origin);
        if (change && followed.has(edit.class)) changes.push(change);
      }
      await this.flush();
      this.objects.clear();
    }
    await this.objects.load(changes.flatMap(({ after }) => after?.id ?? []));
    await this.#follow(changes, origin);
  }

  /** Deletes an object with its tasks, documents and relations, and counts them. */
  async delete(id: string, origin: Origin): Promise<number> {
    const edits = await this.objects.explore(this.model, (graph) => planDeletion(graph, existingObject(graph.get, id)));
    await this.writeChecked(edits, origin);
    return edits.length;
  }

  /** For edits that a rule has just checked against `objects`, as `planMutation` does, and those that hooks add to them. */
  async writeChecked(edits: readonly Edit[], origin: Origin, byHooks: readonly Edit[] = []): Promise<void> {
    const hook: Origin = { source: "hook", sourceName: "hooks", user: origin.user, device: deviceOf(origin) };
    const changes = [
      ...edits.flatMap((edit) => this.#apply(edit, origin) ?? []),
      ...byHooks.flatMap((edit) => this.#apply(edit, hook) ?? []),
    ];
    await this.#follow(changes, origin);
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
    this.objects.set(edit.id, latest);
    this.#buffer.replace(latest);
    return isChanged;
  }

  /** Notes how far a message about an object has got. An older message's news does not replace a newer one's. */
  async setDelivery(objectId: string, interfaceName: string, delivery: Delivery): Promise<void> {
    await this.objects.load([objectId]);
    const cached = this.objects.get(objectId);
    if (!cached || (cached.object.deliveries?.[interfaceName]?.message ?? 0) > delivery.message) return;
    const deliveries = { ...cached.object.deliveries, [interfaceName]: delivery };
    this.#touch({ ...cached, object: { ...cached.object, deliveries } });
  }

  /** Ends the writer's work. All below a displaced object gets a new change number, so that each device is asked anew. */
  async finish(): Promise<void> {
    const { objects, model } = this;
    if (this.#displacement && this.#displaced.size > 0) {
      const tops = await objects.evaluate((lookup) => [...this.#displaced].flatMap((id) => lookup(id) ?? []));
      const below = [...(await objects.descend(model, this.#displacement.items, tops))];
      const relations = await objects.explore(model, (graph) => below.flatMap((object) => relationsOf(graph, object)));
      for (const { id } of new Set([...below, ...relations])) {
        const cached = objects.get(id);
        if (cached) this.#buffer.moves.set(id, this.#touch(cached));
      }
    }
    await this.flush();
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

  #complete(edit: Edit): Edit {
    return completeEdit(this.model, this.objects.get(edit.id)?.object, edit);
  }

  /** Brings calculations up to date, and tells the listener. */
  async #follow(written: ObjectChange[], origin: Origin): Promise<void> {
    const changes = hasCalculations(this.model) ? written.concat(await this.#calculate(written, origin)) : written;
    if (!this.listener || changes.length === 0) return;
    const events = await this.objects.evaluate((lookup) =>
      changes.flatMap((change) => eventsOf(this.model, lookup, change)),
    );
    await this.listener.onEvents(this, events, origin);
  }

  /** A task's change is also an event of its package. */
  #followedClasses(source: Source): Set<string> {
    const { model } = this;
    const kinds = this.listener?.kindsHeard(source) ?? [];
    const followsWork = kinds.length > 0 || hasCalculations(model);
    const followed = model.definition.classes.filter(
      ({ name, work }) => (followsWork && work !== undefined) || kinds.some((kind) => model.isA(name, kind)),
    );
    return new Set(followed.map(({ name }) => name));
  }

  #noteChange(change: ObjectChange): ObjectChange {
    for (const id of this.#displacement?.topsOf(change.before, change.after) ?? []) this.#displaced.add(id);
    return change;
  }

  async #calculate(changes: ObjectChange[], { user, mutation }: Origin): Promise<ObjectChange[]> {
    const touched = changes.flatMap(({ before, after }) => [before ?? [], after ?? []].flat());
    const now = new Date(mutation?.at ?? Date.now());
    const edits = await this.objects.explore(this.model, (graph) => planCalculations(graph, { touched, now }));
    return edits.flatMap((edit) => this.#apply(edit, { source: "calculation", sourceName: "tasks", user }) ?? []);
  }

  /** Has an object sent again with its values as they are, and gives its new change number. */
  #touch({ object, stamps }: CachedObject): number {
    const latest = { object: { ...object, change: ++this.#change }, stamps };
    this.objects.set(object.id, latest);
    this.#buffer.put(object, latest);
    return this.#change;
  }

  /** The history stays, and ends with a row that clears every value. */
  #remove(before: ContentObject, origin: Origin): ObjectChange {
    const cleared = (named: object): Record<string, null> =>
      Object.fromEntries(Object.keys(named).map((name) => [name, null]));
    const { change } = this.#record(before.id, cleared(before.values), before.traits && cleared(before.traits), origin);
    this.objects.set(before.id, undefined);
    this.#buffer.delete(before.id, change);
    return this.#noteChange({ before, after: undefined, properties: Object.keys(before.values) });
  }

  #apply(edit: Edit, origin: Origin): ObjectChange | undefined {
    const { object: before, stamps: earlier = {} } = this.objects.get(edit.id) ?? {};
    if (edit.isDeletion) return before && this.#remove(before, origin);
    const effect = effectOf(before, edit);
    const properties = Object.keys(effect);
    const traits = traitEffect(before?.traits, edit.traits);
    if (before && properties.length === 0 && !traits) return undefined;

    const row = this.#record(edit.id, effect, traits, origin);
    const { change } = row;
    const after = { ...applyEdit(before, edit), change };
    const device = deviceOf(origin);
    const stamps = { ...earlier };
    const stamp = (name: string, isTrait: boolean): void => {
      const last = earlier[stampKey(name, isTrait)];
      if (
        before &&
        last &&
        wasUnseen(last, origin) &&
        (isTrait || !onlyFollows(this.model.property(edit.class, name)))
      ) {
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
    if (edit.isCopy) stamps[PASTED] = { change, device };
    if (before || device) {
      for (const name of properties) stamp(name, false);
      for (const name of Object.keys(traits ?? {})) stamp(name, true);
    }

    this.objects.set(edit.id, { object: after, stamps });
    this.#buffer.put(before, { object: after, stamps });
    return this.#noteChange({ before, after, properties });
  }

  /** Takes the next change number, and adds the history's row. */
  #record(id: string, values: ValueChanges, traits: TraitChanges | undefined, origin: Origin): HistoryRow {
    const now = this.#buffer.time;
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

function deviceOf({ source, sourceName, device }: Origin): string | undefined {
  return source === "device" ? sourceName : device;
}

/** A read-only property such as FINISHED_AT, and a thumbnail, follow another that is compared itself. */
function onlyFollows(property: PropertyDefinition): boolean {
  return property.readOnly === true || isCompanion(property);
}

/** A device knows what it received and what it wrote. A file or a message knows nothing of entries from the field. */
function wasUnseen(last: Stamp, origin: Origin): boolean {
  if (origin.isInformed) return false;
  const isOwn = last.device === deviceOf(origin);
  return !isOwn && (origin.mutation ? last.change > origin.mutation.seen : last.device !== undefined);
}

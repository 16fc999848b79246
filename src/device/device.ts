import { v7 as newId } from "uuid";
import { Mutex } from "../base/mutex.ts";
import { Problem } from "../base/problem.ts";
import { propertyMutation, traitMutation, valueByName, valueMutation } from "../content/accessors.ts";
import { typedEdit } from "../content/edits.ts";
import type { ObjectGraph } from "../content/graph.ts";
import type { Mutation } from "../content/mutations.ts";
import { type ContentObject, existingObject, type PlantObject, toPlantObject } from "../content/objects.ts";
import { termsOf } from "../content/terms.ts";
import type { TraitType } from "../content/traits.ts";
import type { Value } from "../model/definition.ts";
import { download } from "./download.ts";
import { type ChangeCause, type Draft, LocalStore } from "./local-store.ts";
import type { NumberedMutation, Transport } from "./protocol.ts";
import type { Replica } from "./replica.ts";
import { asUnsent, type DeviceStorage, type OutboxEntry } from "./storage.ts";
import { upload } from "./upload.ts";

export interface DeviceParts {
  storage: DeviceStorage;
  transport: Transport;
  /** Objects per pulled page. */
  pageSize?: number | undefined;
}

export interface EditOptions {
  /** The object's `change` when the user began to edit. What arrived after that counts as unseen. */
  seen?: number | undefined;
}

export interface TraitOptions extends EditOptions {
  /** Default: the trait's present type if the value fits it, else the value's own. */
  type?: TraitType | undefined;
}

export type DeviceListener = (cause: ChangeCause) => void;

/** A plant's replica with an outbox. An edit resolves once it is in storage, and leaves only through `sync`. */
export class Device {
  readonly #store: LocalStore;
  readonly #listeners = new Set<DeviceListener>();
  readonly #syncing = new Mutex();

  private constructor(private readonly parts: DeviceParts) {
    this.#store = new LocalStore(parts.storage, (cause) => {
      for (const listener of this.#listeners) listener(cause);
    });
  }

  static async open(parts: DeviceParts): Promise<Device> {
    const device = new Device(parts);
    await device.refresh();
    // The id goes to disk before any request can carry it.
    await device.#store.update(() => (device.version === 0 ? {} : undefined));
    return device;
  }

  get id(): string {
    return this.#store.state.device;
  }

  /** Grows with every change to the device. */
  get version(): number {
    return this.#store.state.version;
  }

  /** Whether a download has been completed. Until then the device shows no object. */
  get ready(): boolean {
    return this.#store.replica !== undefined;
  }

  /** The progress of a download that is under way or was cut off. */
  get progress(): { received: number; total: number | undefined } | undefined {
    return this.#store.state.partial;
  }

  /** The objects with their model and indexes, as the rules in `content/` take them. */
  get graph(): ObjectGraph {
    return this.#replica.graph;
  }

  /** The objects of a class and its subclasses, unsent changes included. */
  objects(className: string): PlantObject[] {
    return this.ready ? this.graph.ofClass(className).map(toPlantObject) : [];
  }

  object(id: string): PlantObject | undefined {
    const object = this.#store.replica?.graph.get(id);
    return object && toPlantObject(object);
  }

  /** The changes that the server has not confirmed, in the order of entry. */
  unsent(): OutboxEntry[] {
    return this.#store.outbox.filter(({ state }) => state === "unsent");
  }

  /** The changes whose effect has not come back from the server yet: the unsent ones, and those just stored. */
  pending(): OutboxEntry[] {
    return this.#store.outbox.filter(({ state }) => state !== "refused");
  }

  /** The changes that the server refused, each with its reason. They stay until `retry` or `discard`. */
  refused(): OutboxEntry[] {
    return this.#store.outbox.filter(({ state }) => state === "refused");
  }

  /** The object's trait of that name, else its property, else null. */
  value(id: string, name: string): Value | null {
    return valueByName(this.#existing(id), name);
  }

  /** Sets the trait of that name, else the property, else a new trait. Null clears a property and deletes a trait. */
  async setValue(id: string, name: string, value: Value | Date | null, options: EditOptions = {}): Promise<void> {
    await this.#enter(valueMutation(this.graph.model, this.#existing(id), name, given(name, value)), options);
  }

  /** Never sets a trait, even where one has the property's name. */
  async setProperty(id: string, name: string, value: Value | Date | null, options: EditOptions = {}): Promise<void> {
    await this.#enter(propertyMutation(this.graph.model, this.#existing(id), name, given(name, value)), options);
  }

  /** Never sets a property. Null deletes the trait. */
  async setTrait(id: string, name: string, value: Value | Date | null, options: TraitOptions = {}): Promise<void> {
    await this.#enter(traitMutation(this.#existing(id), name, given(name, value), options.type), options);
  }

  /** Resolves to the new object's id. */
  async createObject(className: string, input: Record<string, Value | Date | null>): Promise<string> {
    const { id, values } = typedEdit(this.graph.model, newId(), className, input);
    await this.#enter({ name: "createObject", object: id, class: className, values });
    return id;
  }

  finishPackage(id: string): Promise<void> {
    return this.#enter({ name: "finishPackage", object: id });
  }

  reopenPackage(id: string): Promise<void> {
    return this.#enter({ name: "reopenPackage", object: id });
  }

  /** Puts a refused change back into the outbox, as a new mutation. */
  retry(entryId: string): Promise<void> {
    return this.#store.update(() => {
      const refused = this.#refusedEntry(entryId);
      return { ...this.#append(asUnsent(refused)), dropEntries: [refused.position] };
    });
  }

  /** Gives up a refused change. The server keeps its record of it. */
  discard(entryId: string): Promise<void> {
    return this.#store.update(() => ({ dropEntries: [this.#refusedEntry(entryId).position] }));
  }

  /** Sends the outbox, then fetches what is new. When it fails, nothing is lost and the next call carries on. */
  sync(): Promise<void> {
    const { transport, pageSize = 1000 } = this.parts;
    return this.#syncing.run(async () => {
      const enteredBefore = this.#store.state.nextPosition;
      // A download can show that the server has lost older entries, which then go in a second round.
      for (let round = 0; round < 2; round++) {
        await upload(this.#store, transport);
        await download(this.#store, transport, pageSize);
        if (this.unsent().every(({ position }) => position >= enteredBefore)) break;
      }
    });
  }

  /** Takes in what another tab wrote to the same storage. */
  refresh(): Promise<void> {
    return this.#store.refresh();
  }

  subscribe(listener: DeviceListener): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  close(): Promise<void> {
    return this.#syncing.run(() => this.#store.close());
  }

  get #replica(): Replica {
    const { replica } = this.#store;
    if (!replica) throw new Problem("no_model", "This device has no data yet. Sync it first.");
    return replica;
  }

  #existing(id: string): ContentObject {
    return existingObject(this.graph.get, id);
  }

  #enter(mutation: Mutation, options: EditOptions = {}): Promise<void> {
    const at = new Date().toISOString();
    return this.#store.update(() => {
      this.#replica.plan(mutation, at);
      const object = this.graph.get(mutation.object);
      const seen = options.seen ?? object?.change ?? 0;
      const epoch = this.#store.state.complete?.epoch ?? "";
      const terms = termsOf(this.graph.model, mutation, object?.class);
      const basis = { release: this.#replica.release.number, class: object?.class, terms };
      return this.#append({ mutation, at, seen, epoch, basis });
    });
  }

  #append(content: Omit<NumberedMutation, "id" | "number">): Draft {
    const { nextNumber: number, nextPosition: position } = this.#store.state;
    return {
      putEntries: [{ ...content, id: newId(), number, position, state: "unsent" }],
      state: { nextNumber: number + 1, nextPosition: position + 1 },
    };
  }

  #refusedEntry(id: string): OutboxEntry {
    const entry = this.refused().find((each) => each.id === id);
    if (!entry) throw new Problem("not_found", `There is no refused change ${id}.`);
    return entry;
  }
}

/** A missing argument must not clear a value. */
function given(name: string, value: unknown): unknown {
  if (value === undefined) throw new Problem("invalid_value", `No value was given for ${name}. Pass null to clear it.`);
  return value;
}

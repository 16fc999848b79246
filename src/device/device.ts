import { v7 as newId } from "uuid";
import type { SearchReply } from "../api/field.ts";
import { Mutex } from "../base/mutex.ts";
import { Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { ContextChoice } from "../content/access.ts";
import { propertyMutation, traitMutation, valueByName, valueMutation } from "../content/accessors.ts";
import { documentCreation, faultReportCreation, type NewDocument } from "../content/creations.ts";
import { typedEdit } from "../content/edits.ts";
import { choicesFor } from "../content/find/choices.ts";
import type { Criteria } from "../content/find/criteria.ts";
import { queryNamed, runQuery } from "../content/find/query.ts";
import { SearchIndex } from "../content/find/search-index.ts";
import type { ObjectGraph } from "../content/graph.ts";
import { type ContentObject, existingObject, type PlantObject, toPlantObject } from "../content/objects.ts";
import { type Actor, visibleObject } from "../content/permissions.ts";
import { type PasteOptions, pasteMutation } from "../content/reuse/copying.ts";
import { canPaste, contextCriteria, templateQueries } from "../content/reuse/templates.ts";
import type { TraitType } from "../content/traits.ts";
import { CHECKED_OUT_BY } from "../model/classifications.ts";
import type { ProfileDefinition } from "../model/customising.ts";
import type { Value } from "../model/definition.ts";
import { download, empty } from "./download.ts";
import type { FieldServer } from "./field-server.ts";
import type { FileStorage } from "./file-storage.ts";
import { Files } from "./files.ts";
import { type BranchState, Holdings } from "./holdings.ts";
import { type ChangeCause, LocalStore } from "./local-store.ts";
import { Outbox } from "./outbox.ts";
import { takeDefaultProfile, takeProfile } from "./profiles.ts";
import type { Transport } from "./protocol.ts";
import { type PushOptions, type PushOutcome, takePushes } from "./pushes.ts";
import { type DeviceStorage, type OutboxEntry, SYNC_MODES, type SyncMode } from "./storage.ts";
import { upload } from "./upload.ts";

export interface DeviceParts {
  storage: DeviceStorage;
  transport: Transport;
  fileStorage: FileStorage;
  server: FieldServer;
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

export interface SyncOptions {
  /** False leaves the files to `files.transfer()`, so that a large one holds up no entry. */
  files?: boolean;
  /** False only sends. */
  fetch?: boolean;
}

export type DeviceListener = (cause: ChangeCause) => void;

type Input = Value | Date | null;

/** A plant's replica with an outbox. An edit resolves once it is in storage, and leaves only through a sync. */
export class Device {
  readonly files: Files;
  readonly #store: LocalStore;
  readonly #outbox: Outbox;
  readonly #holdings: Holdings;
  readonly #listeners = new Set<DeviceListener>();
  readonly #syncing = new Mutex();
  readonly #takingPushes = new Mutex();

  private constructor(private readonly parts: DeviceParts) {
    this.#store = new LocalStore(parts.storage, (cause) => {
      for (const listener of this.#listeners) listener(cause);
    });
    this.#outbox = new Outbox(this.#store);
    this.#holdings = new Holdings(this.#store);
    this.files = new Files(this.#store, parts.fileStorage, parts.server, this.#holdings);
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
    return this.#store.requireReplica().graph;
  }

  /** The user on this graph, for the rules that say what they may do. */
  get actor(): Actor {
    const { graph, user } = this.#store.requireReplica();
    return { user, graph, shown: graph, published: graph.model };
  }

  /** What the app does by itself. `sync` and `update` work in every mode. */
  get mode(): SyncMode {
    return this.#store.state.mode ?? "automatic";
  }

  async setMode(mode: SyncMode): Promise<void> {
    if (!SYNC_MODES.includes(mode))
      throw new Problem("invalid_value", `The mode must be one of ${SYNC_MODES.join(", ")}.`);
    await this.#store.update(() => (mode === this.mode ? undefined : { state: { mode } }));
  }

  get choice(): ContextChoice {
    return this.#store.state.choice ?? {};
  }

  /** The next sync brings that context. Unsent changes stay, and are judged in the context that they were made in. */
  choose({ application, context }: ContextChoice): Promise<void> {
    const isSame = (): boolean => this.choice.application === application && this.choice.context === context;
    return this.#store.update(() =>
      isSame() ? undefined : { state: { choice: { application, context }, cursor: undefined } },
    );
  }

  /** The profiles that the model offers this user. */
  get profiles(): ProfileDefinition[] {
    return this.#store.replica?.release.definition.profiles ?? [];
  }

  /** Undefined also when a release has dropped it. */
  get profile(): ProfileDefinition | undefined {
    return this.profiles.find(({ name }) => name === this.#store.state.profile);
  }

  /** Takes a profile's sync mode and templates at once, and its context with the next sync. Null leaves the profile. */
  async setProfile(name: string | null): Promise<void> {
    await this.#store.update(() => takeProfile(this.#store, name));
  }

  /** The objects of a class and its subclasses, unsent changes included. */
  objects(className: string): PlantObject[] {
    return this.ready ? this.graph.ofClass(className).map(toPlantObject) : [];
  }

  object(id: string): PlantObject | undefined {
    const object = this.#store.replica?.graph.get(id);
    return object && toPlantObject(object);
  }

  /** The best matches for words and quoted phrases among the objects on the device. */
  search(text: string, limit?: number): SearchReply {
    return SearchIndex.of(this.graph).search(text, limit);
  }

  /** The results of a query of the model, or the objects of a class, that meet the criteria. */
  query(name: string, criteria: Criteria = {}): PlantObject[] {
    return runQuery(this.graph, queryNamed(this.graph.model, name), criteria).map(toPlantObject);
  }

  /** What a link of this object may point to. */
  choices(id: string, link: string): PlantObject[] {
    const object = this.#existing(id);
    return choicesFor(this.graph, object, this.graph.model.property(object.class, link)).map(toPlantObject);
  }

  /** The data templates that fit under an object, by the values on and above it. */
  templates(under: string): PlantObject[] {
    const { actor, graph } = this;
    const place = this.#existing(under);
    const found = templateQueries(actor, place).flatMap((query) =>
      runQuery(graph, query, contextCriteria(graph, query, place)),
    );
    return [...new Set(found)].filter((each) => canPaste(actor, place, each.class)).map(toPlantObject);
  }

  /** The object's trait of that name, else its property, else that property's default, else null. */
  value(id: string, name: string): Value | null {
    return valueByName(this.graph.model, this.#existing(id), name);
  }

  /** Sets the trait of that name, else the property, else a new trait. Null clears a property and deletes a trait. */
  async setValue(id: string, name: string, value: Input, { seen }: EditOptions = {}): Promise<void> {
    await this.#outbox.enter([valueMutation(this.graph.model, this.#existing(id), name, given(name, value))], seen);
  }

  /** Never sets a trait, even where one has the property's name. */
  setProperty(id: string, name: string, value: Input, options: EditOptions = {}): Promise<void> {
    return this.setProperties(id, { [name]: value }, options);
  }

  /** Stores all of them on the device, or none. */
  async setProperties(id: string, values: Record<string, Input>, { seen }: EditOptions = {}): Promise<void> {
    // Each is checked in turn, so those that depend on others go last, in the model's order.
    const dependants = this.graph.model
      .class(this.#existing(id).class)
      .properties.filter((each) => each.dependsOn || each.validIf || each.editableIf);
    const turnOf = (name: string): number => dependants.findIndex((each) => each.name === name);
    const mutations = Object.entries(values)
      .sort(([a], [b]) => turnOf(a) - turnOf(b))
      .map(([name, value]) => propertyMutation(this.graph.model, this.#existing(id), name, given(name, value)));
    await this.#outbox.enter(mutations, seen);
  }

  /** Never sets a property. Null deletes the trait. */
  async setTrait(id: string, name: string, value: Input, { type, seen }: TraitOptions = {}): Promise<void> {
    await this.#outbox.enter([traitMutation(this.#existing(id), name, given(name, value), type)], seen);
  }

  /** Resolves to the new object's id. */
  async createObject(className: string, input: Record<string, Input>): Promise<string> {
    const { id, values } = typedEdit(this.graph.model, newId(), className, input);
    await this.#outbox.enter([{ name: "createObject", object: id, class: className, values }]);
    return id;
  }

  /** Puts a copy of an object and its branch under another, and resolves to the copy's id. */
  async paste(source: string, under: string, options?: PasteOptions): Promise<string> {
    const [id = ""] = await this.pasteUnderEach(source, [under], options);
    return id;
  }

  /** The same for many places. The device stores all of the copies, or none. */
  async pasteUnderEach(source: string, places: string[], options?: PasteOptions): Promise<string[]> {
    const top = this.#existing(source);
    if (!this.canCopy(source)) throw new Problem("not_found", say("Download this branch before you copy it."));
    const mutations = places.map((under) => pasteMutation(this.actor, top, this.#existing(under), options));
    await this.#outbox.enter(mutations);
    return mutations.map(({ object }) => object);
  }

  /** Whether all that a copy would take is on the device. A piece of work or a document always comes whole. */
  canCopy(id: string): boolean {
    const { model } = this.graph;
    const { name, work, relation } = model.class(this.#existing(id).class);
    return !relation && (!!work || model.has(name, "document") || this.covers(id, true));
  }

  /** Takes a copy away again, with no need for the right to delete, unless someone has worked on it. */
  undoPaste(id: string): Promise<void> {
    return this.#outbox.undoPaste(id);
  }

  /** With its tasks, documents and relations. */
  async deleteObject(id: string): Promise<void> {
    await this.#outbox.enter([{ name: "deleteObject", object: this.#existing(id).id }]);
  }

  /** Stores the file, then the document that holds it, and resolves to the document's id. */
  async addDocument(owner: string, { bytes, ...document }: NewDocument): Promise<string> {
    const creationWith = documentCreation(this.actor, this.#existing(owner), document);
    const creation = creationWith(await this.files.add(document.name, bytes));
    await this.#outbox.enter([creation]);
    return creation.object;
  }

  /** Creates a fault report that links back to a task and keeps its documents, and resolves to its id. */
  async reportFault(task: string, values: Record<string, Input> = {}, className?: string): Promise<string> {
    const [report, ...copies] = faultReportCreation(this.actor, this.#existing(task), values, className);
    await this.#outbox.enter([report, ...copies]);
    return report.object;
  }

  finishPackage(id: string): Promise<void> {
    return this.#outbox.enter([{ name: "finishPackage", object: id }]);
  }

  reopenPackage(id: string): Promise<void> {
    return this.#outbox.enter([{ name: "reopenPackage", object: id }]);
  }

  confirmPackage(id: string): Promise<void> {
    return this.#outbox.enter([{ name: "confirmPackage", object: id }]);
  }

  revokeConfirmation(id: string): Promise<void> {
    return this.#outbox.enter([{ name: "revokeConfirmation", object: id }]);
  }

  /** Needs the network, and resolves with the object up to date. */
  async checkOut(id: string): Promise<void> {
    // A release that is still in the outbox must not follow this, and undo it.
    if (this.#outbox.unsentIn(id).length > 0) await this.sendObject(id);
    await this.parts.server.checkOut(id, this.choice);
    await this.update({ files: false });
  }

  /** One's own check-out ends by an entry, behind one's changes. Another's needs the network and an administrator. */
  async release(id: string): Promise<void> {
    if (this.#existing(id).values[CHECKED_OUT_BY] === this.actor.user)
      return this.#outbox.enter([{ name: "releaseObject", object: id }]);
    await this.parts.server.release(id, this.choice);
    await this.update({ files: false });
  }

  /** The changes that the server has not confirmed, in the order in which they will go. With `id`, those of its branch. */
  unsent(id?: string): OutboxEntry[] {
    return id === undefined ? this.#outbox.unsent() : this.#outbox.unsentIn(id);
  }

  /** The changes whose effect has not come back from the server yet: the unsent ones, and those just stored. */
  pending(): OutboxEntry[] {
    return this.#store.outbox.filter(({ state, isReverted }) => state !== "refused" && !isReverted);
  }

  /** The changes that the server refused, each with its reason. They stay until `retry` or `discard`. */
  refused(): OutboxEntry[] {
    return this.#outbox.refused();
  }

  /** Puts a refused change back into the outbox, as a new mutation. */
  retry(entryId: string): Promise<void> {
    return this.#outbox.retry(entryId);
  }

  /** Gives up a refused change. The server keeps its record of it. */
  discard(entryId: string): Promise<void> {
    return this.#outbox.discard(entryId);
  }

  /** Takes back an unsent change, and with it those that `revertedWith` lists. */
  revert(entryId: string): Promise<void> {
    return this.#outbox.revert(entryId);
  }

  revertedWith(entryId: string): OutboxEntry[] {
    return this.#outbox.revertedWith(entryId);
  }

  /** Sends one change with those that must go before it. If that fails, they go with the next `update`. */
  async send(entryId: string, options?: SyncOptions): Promise<void> {
    await this.#outbox.clearEntry(entryId);
    await this.update(options);
  }

  /** The same for the changes on an object and below it. */
  async sendObject(id: string, options?: SyncOptions): Promise<void> {
    await this.#outbox.clearBranch(id);
    await this.update(options);
  }

  /** Sends the outbox, then fetches what is new. When it fails, nothing is lost and the next call carries on. */
  sync(options?: SyncOptions): Promise<void> {
    return this.#exchange(false, options);
  }

  /** Fetches what is new, and sends only what a `send` has cleared. */
  update(options?: SyncOptions): Promise<void> {
    return this.#exchange(true, options);
  }

  /** Whether an object is here with all of its children, or with `isWhole` with its entire branch. */
  covers(id: string, isWhole = false): boolean {
    return this.#holdings.covers(id, isWhole);
  }

  /** Whether the context has the device hold only chosen branches. */
  get isPartial(): boolean {
    return this.#holdings.isPartial;
  }

  /** Fetches an object with its children and its ancestors, unless they are here. They stay until newer levels push them out. */
  async loadLevel(id: string): Promise<void> {
    if (!this.isPartial || this.covers(id)) return;
    await this.#holdings.add(id, false);
    await this.update({ files: false });
  }

  /** Keeps an object and all below it on the device, files included. If the download fails, the next sync carries on. */
  async downloadBranch(id: string): Promise<void> {
    await this.#holdings.add(id, true);
    await this.update();
    visibleObject(this.actor, id);
  }

  dropBranch(id: string): Promise<void> {
    return this.#holdings.drop(id);
  }

  branches(): BranchState[] {
    return this.#holdings.branches();
  }

  /** The state of the chosen branch that an object is in, if any. */
  branchState(id: string): BranchState | undefined {
    return this.#holdings.stateOf(id);
  }

  /** Asks the server for pushes, and acts on them by the rules for the present mode. */
  takePushes(options: PushOptions = {}): Promise<PushOutcome[]> {
    return this.#takingPushes.run(() => takePushes(this, this.#store, this.parts.server, options));
  }

  /** Takes in what another tab wrote to the same storage. */
  async refresh(): Promise<void> {
    await this.#store.refresh();
    await this.files.refresh();
  }

  subscribe(listener: DeviceListener): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  async close(): Promise<void> {
    await this.#syncing.run(() => this.#store.close());
    this.files.close();
  }

  async #exchange(onlyCleared: boolean, { files = true, fetch = true }: SyncOptions = {}): Promise<void> {
    const { transport } = this.parts;
    const rounds = async (): Promise<void> => {
      const enteredBefore = this.#store.state.nextPosition;
      const isOwed = ({ position, isCleared }: OutboxEntry): boolean =>
        position < enteredBefore && (!onlyCleared || !!isCleared);
      // A download can show that the server has lost older entries, which then go in a second round.
      for (let round = 0; round < 2; round++) {
        await upload(this.#store, transport, onlyCleared);
        if (fetch) await this.#download();
        if (!this.unsent().some(isOwed)) break;
      }
    };
    await this.#syncing.run(() =>
      this.#holdings.during(rounds).catch(async (error: unknown) => {
        if (error instanceof Problem && error.code === "no_context" && this.ready) {
          await this.#store.update(() => empty(this.#store));
          await this.files.dropUnneeded();
        }
        throw error;
      }),
    );
    if (files) await this.files.transfer();
  }

  async #download(): Promise<void> {
    const { transport, pageSize = 1000 } = this.parts;
    await download(this.#store, transport, pageSize);
    // Only a download tells of the default profile, which may name another context.
    await this.#store.update(() => takeDefaultProfile(this.#store));
    if (this.#store.state.cursor === undefined) await download(this.#store, transport, pageSize);
  }

  #existing(id: string): ContentObject {
    return existingObject(this.graph.get, id);
  }
}

/** A missing argument must not clear a value. */
function given(name: string, value: unknown): unknown {
  if (value === undefined) throw new Problem("invalid_value", `No value was given for ${name}. Pass null to clear it.`);
  return value;
}

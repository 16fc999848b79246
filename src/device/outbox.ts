import { v7 as newId } from "uuid";
import { Problem } from "../base/problem.ts";
import { Display } from "../content/display.ts";
import type { Graph } from "../content/graph.ts";
import type { Mutation, RawMutation } from "../content/mutations.ts";
import { withOwners } from "../content/neighbours.ts";
import type { ContentObject, Values } from "../content/objects.ts";
import { atOrBelow } from "../content/reach.ts";
import { workedOn } from "../content/reuse/pasting.ts";
import { createdBy, termsOf } from "../content/terms.ts";
import { waysDown } from "../model/structure.ts";
import type { Draft, LocalStore } from "./local-store.ts";
import { asUnsent, type OutboxEntry } from "./storage.ts";

type Assigned = "id" | "number" | "position" | "state";
type NewEntry = Omit<OutboxEntry, Assigned> & Partial<Record<Assigned, never>>;

/** What a user does to the outbox: entering, choosing what to send, reverting, and deciding on refusals. */
export class Outbox {
  constructor(private readonly store: LocalStore) {}

  unsent(): OutboxEntry[] {
    return this.store.outbox.filter(({ state, isReverted }) => state === "unsent" && !isReverted);
  }

  refused(): OutboxEntry[] {
    return this.store.outbox.filter(({ state }) => state === "refused");
  }

  /** Stores all of the mutations, or none. */
  enter(mutations: Mutation[], seenByUser?: number): Promise<void> {
    const at = new Date().toISOString();
    return this.store.update(() => {
      const replica = this.store.requireReplica();
      const { graph, release } = replica;
      const edits = replica.plan(mutations, at);
      const { epoch = "", choice } = this.store.state.complete ?? {};
      const display = new Display(graph.model, graph.get);
      const seen = seenByUser ?? edits.reduce((most, { id }) => Math.max(most, graph.get(id)?.change ?? 0), 0);
      const entries = mutations.map((mutation): NewEntry => {
        const object = graph.get(mutation.object);
        const basis = {
          release: release.number,
          class: object?.class,
          terms: termsOf(graph.model, mutation, object?.class),
        };
        const title =
          object &&
          withOwners(graph, object)
            .map((each) => display.title(each))
            .join(" · ");
        return { mutation, at, seen, epoch, basis, choice, title };
      });
      return entries.length > 0 ? this.#append(entries) : undefined;
    });
  }

  /** Clears an entry for sending, with those that must go before it. */
  clearEntry(entryId: string): Promise<void> {
    return this.store.update(() => this.#clear([this.#find(this.unsent(), "unsent", entryId)]));
  }

  /** The same for every entry on an object and below it. */
  clearBranch(objectId: string): Promise<void> {
    return this.store.update(() => this.#clear(this.unsentIn(objectId)));
  }

  unsentIn(objectId: string): OutboxEntry[] {
    const graph = this.#graphWithDeleted();
    const isBelow = atOrBelow(graph, waysDown(graph.model), ({ id }) => id === objectId);
    return this.unsent().filter(({ mutation }) => [graph.get(mutation.object) ?? []].flat().some(isBelow));
  }

  /** An entry, and all later ones that would not hold without it. */
  revertedWith(entryId: string): OutboxEntry[] {
    const entry = this.#find(this.unsent(), "unsent", entryId);
    const stranded = this.store.requireReplica().strandedWithout(entry, this.store.outbox);
    return [entry, ...stranded.filter(({ state }) => state === "unsent")];
  }

  /** The entry stays, unseen, until the server has confirmed that no earlier request brought it there. */
  revert(entryId: string): Promise<void> {
    return this.store.update(() => ({
      putEntries: this.revertedWith(entryId).map((entry) => ({ ...entry, isReverted: true, isCleared: true })),
    }));
  }

  /** A paste that cannot have left the device is reverted. Any other is deleted again. */
  async undoPaste(id: string): Promise<void> {
    const entries = this.store.entries.filter(({ state, isReverted }) => state !== "refused" && !isReverted);
    const paste = entries.find(({ mutation }) => mutation.name === "pasteBranch" && mutation.object === id);
    if (!paste) throw new Problem("not_found", `This device has no paste of ${id} to undo.`);
    const objects = createdBy(paste.mutation).map((copy) => copy.id);
    const copies = new Set<unknown>(objects);
    if (entries.some((entry) => entry !== paste && idsIn(entry.mutation).some((each) => copies.has(each))))
      throw workedOn();
    const isHeldBack =
      (this.store.state.mode ?? "automatic") !== "automatic" && paste.state === "unsent" && !paste.isCleared;
    await (isHeldBack ? this.revert(paste.id) : this.enter([{ name: "undoPaste", object: id, objects }]));
  }

  retry(entryId: string): Promise<void> {
    return this.store.update(() => {
      const { id, number, position, state, ...entry } = asUnsent(this.#find(this.refused(), "refused", entryId));
      return { ...this.#append([entry]), dropEntries: [position] };
    });
  }

  discard(entryId: string): Promise<void> {
    return this.store.update(() => ({ dropEntries: [this.#find(this.refused(), "refused", entryId).position] }));
  }

  /** An entry needs the earlier ones on the same piece of work, and the creation of what it links to. A deletion or a paste may need any. */
  #clear(chosen: OutboxEntry[]): Draft | undefined {
    const graph = this.#graphWithDeleted();
    const pieceOf = ({ mutation: { object: id } }: OutboxEntry): string => {
      const object = graph.get(id);
      return (object && withOwners(graph, object).at(-1)?.id) ?? id;
    };
    const chosenIds = new Set(chosen.map(({ id }) => id));
    const [pieces, mentioned] = [new Set<string>(), new Set<unknown>()];
    const putEntries: OutboxEntry[] = [];
    let needsAll = false;
    for (const entry of this.unsent().reverse()) {
      const isNeeded =
        needsAll || pieces.has(pieceOf(entry)) || createdBy(entry.mutation).some(({ id }) => mentioned.has(id));
      if (!isNeeded && !chosenIds.has(entry.id)) continue;
      needsAll ||= ["deleteObject", "pasteBranch", "undoPaste"].includes(entry.mutation.name);
      pieces.add(pieceOf(entry));
      for (const id of idsIn(entry.mutation)) mentioned.add(id);
      putEntries.push({ ...entry, isCleared: true });
    }
    return putEntries.length > 0 ? { putEntries } : undefined;
  }

  #graphWithDeleted(): Graph {
    const replica = this.store.requireReplica();
    const { graph } = replica;
    const created = new Map<string, ContentObject>();
    for (const { id, class: className, values } of this.store.outbox.flatMap(({ mutation }) => createdBy(mutation)))
      if (graph.model.findClass(className))
        created.set(id, { id, class: className, values: values as Values, change: 0 });
    return {
      model: graph.model,
      get: (id) => graph.get(id) ?? replica.received(id) ?? created.get(id),
      referrers: (id, kind) => graph.referrers(id, kind),
    };
  }

  #append(entries: NewEntry[]): Draft {
    const { nextNumber, nextPosition } = this.store.state;
    return {
      putEntries: entries.map((entry, index) => ({
        id: newId(),
        number: nextNumber + index,
        position: nextPosition + index,
        state: "unsent",
        // Last: Node 20 would else give each entry a shape of its own, which slows every pass over the outbox.
        ...entry,
      })),
      state: { nextNumber: nextNumber + entries.length, nextPosition: nextPosition + entries.length },
    };
  }

  #find(entries: OutboxEntry[], kind: string, id: string): OutboxEntry {
    const entry = entries.find((each) => each.id === id);
    if (!entry) throw new Problem("not_found", `There is no ${kind} change ${id}.`);
    return entry;
  }
}

/** The values that a mutation writes. */
export function valuesIn(mutation: RawMutation): unknown[] {
  return [mutation.value, ...createdBy(mutation).flatMap(({ values }) => Object.values(values))];
}

function idsIn(mutation: RawMutation): unknown[] {
  return [mutation.object, ...valuesIn(mutation)];
}

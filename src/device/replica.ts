import { fingerprint } from "../base/fingerprint.ts";
import { attempt, Problem } from "../base/problem.ts";
import { hasCalculations, planCalculations } from "../content/calculations.ts";
import { applyEdit, type Edit, withEdits } from "../content/edits.ts";
import { ObjectGraph } from "../content/graph.ts";
import { planMutations, type RawMutation } from "../content/mutations.ts";
import type { ContentObject } from "../content/objects.ts";
import type { Release } from "../model/definition.ts";
import { Model } from "../model/model.ts";
import type { Chunk, OutboxEntry } from "./storage.ts";

/** What the user sees: the server's objects, with the mutations that it has not confirmed replayed on top. */
export class Replica {
  #graph: ObjectGraph;
  #release: Release;
  /** What was received of the objects that an entry has changed. Undefined for one that an entry created. */
  readonly #overlaid = new Map<string, ContentObject | undefined>();
  /** The ids of the entries that are left out of view. */
  readonly #unfit = new Set<string>();
  /** By fingerprint. Built at the first removal, which many devices never meet. */
  #ids: Map<string, string> | undefined;

  constructor(
    release: Release,
    readonly user: string,
  ) {
    this.#release = release;
    this.#graph = new ObjectGraph(new Model(release.definition));
  }

  get graph(): ObjectGraph {
    return this.#graph;
  }

  get release(): Release {
    return this.#release;
  }

  /** An object as the server sent it. */
  received(id: string): ContentObject | undefined {
    return this.#overlaid.has(id) ? this.#overlaid.get(id) : this.#graph.get(id);
  }

  allReceived(): ContentObject[] {
    const originals = [...this.#overlaid.values()].flatMap((object) => object ?? []);
    return this.#graph
      .all()
      .filter(({ id }) => !this.#overlaid.has(id))
      .concat(originals);
  }

  get receivedCount(): number {
    let count = this.#graph.size;
    for (const [id, original] of this.#overlaid)
      count += Number(original !== undefined) - Number(this.#graph.get(id) !== undefined);
    return count;
  }

  /** Throws the problem that the server would refuse the mutations with, as far as this device can know. */
  plan(mutations: readonly RawMutation[], at: string): Edit[] {
    const graph = this.#graph;
    const edits = planMutations(mutations, { graph, user: this.user, at });
    if (!hasCalculations(graph.model)) return edits;
    const after = withEdits(graph, edits);
    const touched = edits.flatMap(({ id }) => [graph.get(id) ?? [], after.get(id) ?? []].flat());
    return [...edits, ...planCalculations(after, { touched, now: new Date(at), isOnDevice: true })];
  }

  /** An entry that no longer fits is left out of view. It is still sent, and the server gives the verdict. */
  replay({ id, mutation, at, state, isReverted }: OutboxEntry): void {
    const edits = state === "refused" || isReverted ? [] : attempt(() => this.plan([mutation], at));
    if (edits instanceof Problem) return void this.#unfit.add(id);
    for (const edit of edits) {
      this.#overlaid.set(edit.id, this.received(edit.id));
      if (edit.isDeletion) this.#graph.remove(edit.id);
      else this.#graph.put(applyEdit(this.#graph.get(edit.id), edit));
    }
  }

  /** The entries that fit now, and would not if one of them had never been made. */
  strandedWithout(left: OutboxEntry, outbox: OutboxEntry[]): OutboxEntry[] {
    if (left === outbox.at(-1)) return [];
    const trial = new Replica(this.#release, this.user);
    trial.rebase(
      [{ key: 0, objects: this.allReceived() }],
      outbox.filter((entry) => entry !== left),
    );
    return outbox.filter(({ id }) => trial.#unfit.has(id) && !this.#unfit.has(id));
  }

  /** Takes the overlay off, takes in the chunks, and replays the outbox, with no pause in between. */
  rebase(chunks: readonly Chunk[], outbox: Iterable<OutboxEntry>): void {
    for (const [id, original] of this.#overlaid) {
      if (original) this.#graph.put(original);
      else this.#graph.remove(id);
    }
    this.#overlaid.clear();
    this.#unfit.clear();

    if (chunks.some(({ release }) => release && release !== this.#release)) {
      // Only the last state of each object is sure to fit the last release.
      const objects = new Map(this.#graph.all().map((object) => [object.id, object]));
      this.#take(chunks, {
        put: (object) => objects.set(object.id, object),
        remove: (id) => objects.delete(id),
        all: () => [...objects.values()],
      });
      this.#release = chunks.findLast((chunk) => chunk.release)?.release ?? this.#release;
      this.#graph = new ObjectGraph(new Model(this.#release.definition), objects.values());
    } else {
      this.#take(chunks, this.#graph);
    }
    for (const entry of outbox) this.replay(entry);
  }

  #take(chunks: readonly Chunk[], into: Pick<ObjectGraph, "put" | "remove" | "all">): void {
    for (const { removed = [], objects } of chunks) {
      for (const each of removed) {
        this.#ids ??= new Map(into.all().map(({ id }) => [fingerprint(id), id]));
        into.remove(this.#ids.get(each) ?? "");
      }
      for (const object of objects) {
        this.#ids?.set(fingerprint(object.id), object.id);
        into.put(object);
      }
    }
  }
}

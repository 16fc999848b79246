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
  readonly #received = new Map<string, ContentObject>();
  /** The objects that differ from what was received. */
  readonly #overlaid = new Set<string>();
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

  /** The objects as the server sent them. */
  get received(): ReadonlyMap<string, ContentObject> {
    return this.#received;
  }

  /** Throws the problem that the server would refuse the mutations with, as far as this device can know. */
  plan(mutations: readonly RawMutation[], at: string): Edit[] {
    const graph = this.#graph;
    const edits = planMutations(mutations, { graph, user: this.user, at });
    if (!hasCalculations(graph.model)) return edits;
    const after = withEdits(graph, edits);
    const touched = edits.flatMap(({ id }) => [graph.get(id) ?? [], after.get(id) ?? []].flat());
    return [...edits, ...planCalculations(after, touched, new Date(at))];
  }

  /** An entry that no longer fits is left out of view. It is still sent, and the server gives the verdict. */
  replay({ id, mutation, at, state, isReverted }: OutboxEntry): void {
    const edits = state === "refused" || isReverted ? [] : attempt(() => this.plan([mutation], at));
    if (edits instanceof Problem) return void this.#unfit.add(id);
    for (const edit of edits) {
      if (edit.isDeletion) this.#graph.remove(edit.id);
      else this.#graph.put(applyEdit(this.#graph.get(edit.id), edit));
      this.#overlaid.add(edit.id);
    }
  }

  /** The entries that fit now, and would not if one of them had never been made. */
  strandedWithout(left: OutboxEntry, outbox: OutboxEntry[]): OutboxEntry[] {
    if (left === outbox.at(-1)) return [];
    const trial = new Replica(this.#release, this.user);
    trial.rebase(
      [{ key: 0, objects: [...this.#received.values()] }],
      outbox.filter((entry) => entry !== left),
    );
    return outbox.filter(({ id }) => trial.#unfit.has(id) && !this.#unfit.has(id));
  }

  /** Takes the overlay off, takes in the chunks, and replays the outbox, with no pause in between. */
  rebase(chunks: readonly Chunk[], outbox: Iterable<OutboxEntry>): void {
    const touched = [...this.#overlaid];
    this.#overlaid.clear();
    this.#unfit.clear();
    const release = chunks.findLast((chunk) => chunk.release)?.release;
    for (const { removed = [], objects } of chunks) {
      for (const id of removed.flatMap((each) => this.#idOf(each) ?? [])) {
        this.#received.delete(id);
        touched.push(id);
      }
      for (const object of objects) {
        this.#ids?.set(fingerprint(object.id), object.id);
        this.#received.set(object.id, object);
        touched.push(object.id);
      }
    }

    if (release && release !== this.#release) {
      this.#release = release;
      this.#graph = new ObjectGraph(new Model(release.definition), this.#received.values());
    } else {
      for (const id of touched) {
        const object = this.#received.get(id);
        if (object) this.#graph.put(object);
        else this.#graph.remove(id);
      }
    }
    for (const entry of outbox) this.replay(entry);
  }

  #idOf(wanted: string): string | undefined {
    this.#ids ??= new Map([...this.#received.keys()].map((id) => [fingerprint(id), id]));
    return this.#ids.get(wanted);
  }
}

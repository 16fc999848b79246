import { attempt, Problem } from "../base/problem.ts";
import { applyEdit, type Edit } from "../content/edits.ts";
import { ObjectGraph } from "../content/graph.ts";
import { planMutation, type RawMutation } from "../content/mutations.ts";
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

  constructor(
    release: Release,
    private readonly user: string,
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

  /** Throws the problem that the server would refuse the mutation with, as far as this device can know. */
  plan(mutation: RawMutation, at: string): Edit[] {
    return planMutation(mutation, { model: this.#graph.model, lookup: this.#graph.get, user: this.user, at });
  }

  /** An entry that no longer fits is left out of view. It is still sent, and the server gives the verdict. */
  replay({ mutation, at, state }: OutboxEntry): void {
    const edits = state === "refused" ? [] : attempt(() => this.plan(mutation, at));
    if (edits instanceof Problem) return;
    for (const edit of edits) {
      this.#graph.put(applyEdit(this.#graph.get(edit.id), edit));
      this.#overlaid.add(edit.id);
    }
  }

  /** Takes the overlay off, takes in the chunks, and replays the outbox, with no pause in between. */
  rebase(chunks: readonly Chunk[], outbox: Iterable<OutboxEntry>): void {
    const touched = [...this.#overlaid];
    this.#overlaid.clear();
    const release = chunks.findLast((chunk) => chunk.release)?.release;
    for (const { objects } of chunks) {
      for (const object of objects) {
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
}

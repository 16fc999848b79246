import { fingerprint } from "../base/fingerprint.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { Graph } from "../content/graph.ts";
import { type Chosen, Reach, type Test } from "../content/reach.ts";
import type { Draft, LocalStore } from "./local-store.ts";
import type { DeviceState, Holding } from "./storage.ts";

/** Both travel in the address of every pull. */
const MOST_BRANCHES = 100;
const MOST_LEVELS = 40;

export interface BranchState {
  /** The top of the branch that this state comes from. */
  id: string;
  state: "downloading" | "pending" | "failed" | "ready";
  /** When it became ready, or failed. */
  at?: string | undefined;
  error?: string | undefined;
}

/** The branches that a user has chosen to keep offline, and the levels that they have looked at lately. */
export class Holdings {
  /** The number of downloads under way, of objects or of files. */
  #running = 0;

  constructor(private readonly store: LocalStore) {}

  /** Whether the device holds only part of what its context publishes. */
  get isPartial(): boolean {
    return holdsPart(this.store);
  }

  /** A level makes way for newer ones. A branch stays until it is dropped. */
  add(id: string, isBranch: boolean): Promise<void> {
    return this.store.update(() => {
      if (!/^[\w-]{1,64}$/.test(id)) throw new Problem("not_found", `There is no object ${id}.`);
      const { holdings = [], isUnpruned } = this.store.state;
      if (holdings.some((each) => each.id === id && (each.isBranch || !isBranch))) return undefined;
      const all = [...holdings.filter((each) => each.id !== id), { id, isBranch, stage: "wanted" as const }];
      const { branches, levels } = chosenOf(all);
      if (branches.length > MOST_BRANCHES)
        throw new Problem(
          "too_large",
          say("A device keeps up to {0} branches. Drop one, or choose one higher up.", MOST_BRANCHES),
        );
      const evicted = levels.slice(0, -MOST_LEVELS);
      return {
        state: {
          holdings: all.filter((each) => !evicted.includes(each.id)),
          isUnpruned: isUnpruned || evicted.length > 0,
        },
      };
    });
  }

  async drop(id: string): Promise<void> {
    await this.store.update(() => ({
      state: { holdings: this.store.state.holdings?.filter((each) => each.id !== id), isUnpruned: true },
    }));
    await this.store.update(() => prune(this.store));
  }

  /** Whether all that stands below an object is on the device: its children, or with `isWhole` its entire branch. */
  covers(id: string, isWhole: boolean): boolean {
    const { graph } = this.store.requireReplica();
    const object = graph.get(id);
    // An object that the server does not have yet can have no children there.
    if (!object || !this.isPartial || object.change === 0) return object !== undefined;
    const { branches, levels } = chosenOf(this.#all.filter(({ stage }) => stage === "held" || stage === "ready"));
    return (!isWhole && levels.includes(id)) || reachOf(graph).inBranches(branches)(object);
  }

  /** The test for being in a chosen branch, or one that the context downloads by itself. */
  inBranches(): Test {
    return reachOf(this.store.requireReplica().graph).inBranches(chosenOf(this.#all).branches);
  }

  isIn(id: string, branch: string): boolean {
    const { graph } = this.store.requireReplica();
    return id === branch || [...reachOf(graph).waysTo([id])].some((each) => each.id === branch);
  }

  branches(): BranchState[] {
    return this.#all
      .filter(({ isBranch }) => isBranch)
      .map(({ id, stage, at, error }) => {
        const state = stage === "ready" ? stage : this.#running > 0 ? "downloading" : error ? "failed" : "pending";
        return { id, state, at, error };
      });
  }

  /** Of the branches that an object is in, a download under way shows first, then a pending one, then the latest. */
  stateOf(id: string): BranchState | undefined {
    const rank = ({ state, at = "" }: BranchState): string =>
      state === "downloading" ? "2" : state === "pending" ? "1" : `0${at}`;
    return this.branches()
      .filter((branch) => this.isIn(id, branch.id))
      .sort((a, b) => rank(b).localeCompare(rank(a)))[0];
  }

  /** Runs a download, and notes its failure on the branches that wait for it. */
  async during(download: () => Promise<void>): Promise<void> {
    this.#running++;
    const failure = await download().then(
      () => undefined,
      (error: unknown) => ({ error }),
    );
    this.#running--;
    if (!failure) return;
    // The disk may be what failed, and the first failure is the one to report.
    await this.#note(({ stage }) => stage !== "ready", { error: messageOf(failure.error) }).catch(() => {});
    throw failure.error;
  }

  /** The branches whose objects are all here, which leaves only their files. */
  awaitingFiles(): string[] {
    return chosenOf(this.#all.filter(({ stage }) => stage === "held")).branches;
  }

  /** Its files are here now, or with `error` some cannot be had. */
  noteFiles(branch: string, error: string | undefined): Promise<void> {
    return this.#note(
      ({ id, stage }) => id === branch && stage === "held",
      error ? { error } : { stage: "ready", error: undefined },
    );
  }

  get #all(): Holding[] {
    return this.store.state.holdings ?? [];
  }

  #note(applies: (holding: Holding) => boolean, news: Partial<Holding>): Promise<void> {
    const isNews = (each: Holding): boolean =>
      each.isBranch && applies(each) && (news.stage !== undefined || each.error !== news.error);
    const at = new Date().toISOString();
    return this.store.update(() =>
      this.#all.some(isNews)
        ? { state: { holdings: this.#all.map((each) => (isNews(each) ? { ...each, ...news, at } : each)) } }
        : undefined,
    );
  }
}

export function holdsPart({ replica }: LocalStore): boolean {
  return replica?.graph.model.definition.contexts[0]?.branches !== undefined;
}

/** A branch or level whose top was deleted, or is no longer the user's, gives up its place. */
export function forgetMissing({ state: { holdings = [], partial }, replica }: LocalStore): Draft | undefined {
  const isThere = (id: string): boolean => !!replica && (replica.received(id) ?? replica.graph.get(id)) !== undefined;
  const kept = holdings.filter(({ id, stage }) => stage === "wanted" || isThere(id));
  return !partial && kept.length < holdings.length ? { state: { holdings: kept, isUnpruned: true } } : undefined;
}

export function chosenOf(holdings: Holding[]): Chosen {
  const ids = (areBranches: boolean): string[] =>
    holdings.filter(({ isBranch }) => isBranch === areBranches).map(({ id }) => id);
  return { branches: ids(true), levels: ids(false) };
}

export function withHolding({ holdings }: DeviceState, id: string, change: Partial<Holding>): Holding[] | undefined {
  return holdings?.map((each) => (each.id === id ? { ...each, ...change } : each));
}

/** Takes out what nothing holds any more, by the server's own rule. It waits while entries could need those objects. */
export function prune({ state, replica, outbox }: LocalStore): Draft | undefined {
  const { complete, partial, isUnpruned, nextChunk: key, holdings = [] } = state;
  if (!isUnpruned || !complete || !replica || partial || outbox.some((entry) => entry.state !== "refused"))
    return undefined;
  const isHeld = reachOf(replica.graph).held(chosenOf(holdings));
  const removed = replica.graph.all().flatMap((object) => (isHeld(object) ? [] : fingerprint(object.id)));
  return {
    putChunks: [{ key, objects: [], removed }],
    state: { isUnpruned: false, nextChunk: key + 1, complete: { ...complete, endChunk: key + 1 } },
  };
}

function reachOf(graph: Graph): Reach {
  const { contexts, views } = graph.model.definition;
  return new Reach(graph, contexts[0], views);
}

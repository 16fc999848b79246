import type { ContextChoice } from "../content/access.ts";
import type { RawMutation } from "../content/mutations.ts";
import type { ContentObject } from "../content/objects.ts";
import type { Release } from "../model/definition.ts";

export const MAX_PULL_LIMIT = 5000;
export const MAX_PUSH_MUTATIONS = 1000;

/** Sent in the place of a reverted entry, under its id and number. */
export const WITHDRAWAL = "withdraw";

export interface PullRequest extends ContextChoice {
  device: string;
  /** From the previous page. Absent at first. */
  cursor?: string | undefined;
  limit: number;
  /** The client understands `removed`. Others start over when something is removed. */
  takesRemovals?: boolean | undefined;
  /** The ids of the chosen branches and levels. */
  branches?: string[] | undefined;
  levels?: string[] | undefined;
  /** Asks for what one of those holds, instead of for changes. `after` is the `cursor` of its previous page. */
  catchUp?: string | undefined;
  after?: number | undefined;
}

export interface PullPage {
  cursor: string;
  epoch: string;
  /** The cursor was absent or no longer holds: this page starts over, and replaces all that the device has. */
  reset: boolean;
  /** Present when it is newer than the cursor. */
  release?: Release;
  /** The fingerprints of ids to take away before `objects` are added. It may name some that the device never had. */
  removed?: string[] | undefined;
  objects: ContentObject[];
  more: boolean;
  /** The objects in this page and those after it, counted at the start of a download only. */
  total?: number;
  /** The number of the device's last mutation, from the same snapshot as the objects. */
  applied: number;
  user: string;
}

/** What an entry was made under. A later release translates it by this. */
interface Basis {
  release: number;
  /** The object's, unless the entry creates it. */
  class?: string | undefined;
  /** See `termsOf`. */
  terms: string;
}

export interface NumberedMutation {
  /** Never changes. The number may, after the server has lost its count. */
  id: string;
  number: number;
  mutation: RawMutation;
  /** When it was entered, by the device's clock. */
  at: string;
  /** The object's change number as the device last received it, and the epoch in which that number holds. */
  seen: number;
  epoch: string;
  basis?: Basis | undefined;
  /** The context that it was entered in. */
  choice?: ContextChoice | undefined;
}

export interface PushRequest {
  device: string;
  mutations: NumberedMutation[];
}

export interface Refusal {
  code: string;
  reason: string;
}

export interface PushReply {
  /** One for each mutation that is now stored, applied or refused. */
  results: { id: string; refusal?: Refusal }[];
  applied: number;
  /** A number did not follow `applied`, so that mutation and those after it were left alone. */
  outOfStep: boolean;
}

/** The network. It throws a `Problem`, with the code `unreachable` when no answer came. */
export interface Transport {
  pull(request: PullRequest): Promise<PullPage>;
  push(request: PushRequest): Promise<PushReply>;
}

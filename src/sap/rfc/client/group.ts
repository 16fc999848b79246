import { Problem } from "../../../base/problem.ts";
import type { AbapRecord } from "../../abap/types.ts";
import { CommunicationError } from "../../errors.ts";
import type { RfcDestination } from "./destination.ts";
import type { CallOptions } from "./limits.ts";
import type { Callable } from "./repository.ts";

export interface ParallelOptions<Output = AbapRecord> extends CallOptions {
  /** How many calls run at once. Default: as many as the members have connections. */
  parallel?: number | undefined;
  /** Is told of each call as it ends, with its place among the inputs. */
  onResult?: ((result: PromiseSettledResult<Output>, index: number) => void) | undefined;
}

/** Spreads calls over destinations that can all do the same work, such as the application servers of one system. */
export class RfcGroup {
  readonly #members: readonly RfcDestination[];

  constructor(members: readonly RfcDestination[]) {
    if (members.length === 0) throw new Problem("invalid_value", "A group needs at least one destination.");
    this.#members = [...new Set(members)];
  }

  /** Goes to the member with the lowest load. It moves on to the next only if it is certain that nothing was sent. */
  call<Input = AbapRecord, Output = AbapRecord>(
    name: Callable<Input, Output>,
    input?: NoInfer<Input>,
    options: CallOptions = {},
  ): Promise<Output> {
    return this.#spread((member) => member.call(name, input, options), new Set(), options.signal);
  }

  /** Calls a function once for each input. One that fails stops no other, and the results are in the inputs' order. */
  async callAll<Input = AbapRecord, Output = AbapRecord>(
    name: Callable<Input, Output>,
    inputs: readonly NoInfer<Input>[],
    { parallel, onResult, ...options }: ParallelOptions<NoInfer<Output>> = {},
  ): Promise<PromiseSettledResult<Output>[]> {
    const lanes = parallel ?? this.#members.reduce((sum, { load }) => sum + load.limit, 0);
    if (!Number.isInteger(lanes) || lanes < 1)
      throw new Problem("invalid_value", '"parallel" is a whole number from 1.');
    const results: PromiseSettledResult<Output>[] = [];
    const rest = inputs.entries();
    const failed = new Set<RfcDestination>();
    const lane = async (): Promise<void> => {
      for (const [index, input] of rest) {
        const call = this.#spread((member) => member.call(name, input, options), failed, options.signal);
        const [result] = await Promise.allSettled([call]);
        results[index] = result;
        onResult?.(result, index);
      }
    };
    await Promise.all(Array.from({ length: Math.min(lanes, inputs.length) }, lane));
    return results;
  }

  /** A member that is down has no load, and would be everyone's first choice. So those that `failed` come last. */
  async #spread<T>(
    call: (member: RfcDestination) => Promise<T>,
    failed: Set<RfcDestination>,
    signal: AbortSignal | undefined,
  ): Promise<T> {
    const share = ({ load }: RfcDestination): number => (load.busy + load.waiting) / load.limit;
    const ranked = this.#members.toSorted(
      (a, b) => Number(failed.has(a)) - Number(failed.has(b)) || share(a) - share(b),
    );
    let failure: unknown;
    for (const member of ranked) {
      try {
        return await call(member);
      } catch (error) {
        if (!(error instanceof CommunicationError) || error.wasSent || signal?.aborted) throw error;
        failed.add(member);
        failure = error;
      }
    }
    throw failure;
  }
}

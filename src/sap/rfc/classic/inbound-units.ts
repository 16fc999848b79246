import type { AbapRecord } from "../../abap/types.ts";
import { AbapException, SystemFailure } from "../../errors.ts";
import type { UnitIdentity, UnitState } from "../driver.ts";
import { BGRFC_CONFIRM, BGRFC_SHIP, BGRFC_STATE, identityIn, STATE_CODES, unpackBgrfc } from "./bgrfc.ts";
import { Message } from "./message.ts";
import { readParameters } from "./parameters.ts";
import type { CallContext, ResponderOptions, RfcFunction } from "./responder.ts";
import { type PackedUnit, TRFC_CLEAR, TRFC_CONFIRM, TRFC_SHIP, unpackTrfc } from "./trfc.ts";

type Awaitable<T> = T | Promise<T>;

/**
 * Remembers units, so that each runs once. Handlers gather their work in `context.state`, and `commit` stores that work
 * and the unit's id in one transaction.
 */
export interface UnitHooks<State> {
  /** A unit that is `committed` or `confirmed` is answered as a success, and does not run again. */
  check(unit: UnitIdentity, context: CallContext<State>): Awaitable<UnitState>;
  /** The caller hears of success only once this has returned. */
  commit(unit: UnitIdentity, context: CallContext<State>): Awaitable<unknown>;
  /** A call or the commit has failed. The caller will send the unit again. */
  rollback?(unit: UnitIdentity, context: CallContext<State>, error: unknown): Awaitable<unknown>;
  /** The caller will not send the unit again, so its id may be forgotten. */
  confirm?(unit: UnitIdentity, context: CallContext<State>): Awaitable<unknown>;
}

/** Serves the system functions that carry tRFC, qRFC and bgRFC. */
export class UnitReceiver<State> {
  readonly functions: RfcFunction<State>[] = [
    {
      description: TRFC_SHIP,
      handler: async (input, context) => {
        for (const unit of unpackTrfc(input)) await this.#runInTurn(unit, context);
        return { STATE: [], DATA: [] };
      },
    },
    { description: TRFC_CLEAR, handler: ({ TID }, context) => this.#confirm(tid(TID), context) },
    {
      description: TRFC_CONFIRM,
      // After what the sender took for a failure it tries again, so the TID must still be known then.
      handler: ({ CALLID, ERRORSTATUS }, context) =>
        ERRORSTATUS === 0 ? this.#confirm(tid((CALLID as AbapRecord).TID), context) : undefined,
    },
    {
      description: BGRFC_SHIP,
      handler: async (input, context) => {
        await this.#runInTurn(unpackBgrfc(input), context);
        return { SERVER_STATE: STATE_CODES.committed };
      },
    },
    { description: BGRFC_CONFIRM, handler: (input, context) => this.#confirm(identityIn(input), context) },
    {
      description: BGRFC_STATE,
      handler: async (input, context) => {
        const unit = identityIn(input);
        return {
          STATE: STATE_CODES[this.#running.has(unit.id) ? "in_process" : await this.#hooks.check(unit, context)],
        };
      },
    },
  ];

  readonly #running = new Map<string, Promise<void>>();

  constructor(private readonly options: ResponderOptions<State>) {}

  get #hooks(): UnitHooks<State> {
    if (this.options.units) return this.options.units;
    throw new SystemFailure("This server takes no transactional calls, since it has nowhere to remember them.");
  }

  async #confirm(unit: UnitIdentity, context: CallContext<State>): Promise<void> {
    await this.#running.get(unit.id)?.catch(() => {});
    await this.#hooks.confirm?.(unit, context);
  }

  /** A sender that has lost its connection may repeat a unit that is still running. */
  async #runInTurn(unit: PackedUnit, context: CallContext<State>): Promise<void> {
    const run = () => this.#run(unit, context);
    const turn = this.#running.get(unit.id)?.then(run, run) ?? run();
    this.#running.set(unit.id, turn);
    try {
      await turn;
    } finally {
      if (this.#running.get(unit.id) === turn) this.#running.delete(unit.id);
    }
  }

  async #run({ calls, ...unit }: PackedUnit, outer: CallContext<State>): Promise<void> {
    const hooks = this.#hooks;
    const context = { ...outer, unit, state: this.options.createState(outer.caller) };
    const known = await hooks.check(unit, context);
    if (known === "committed" || known === "confirmed") return;
    if (known === "in_process") throw new SystemFailure(`The unit ${unit.id} is still running elsewhere.`);
    try {
      for (const { name, bytes } of calls) {
        const { description, handler } = await this.options.find(name);
        await handler(readParameters(description, "request", new Message(bytes)), { ...context, name });
        context.signal.throwIfAborted();
      }
      await hooks.commit(unit, context);
    } catch (error) {
      await hooks.rollback?.(unit, context, error);
      // Nobody waits to catch an exception from a unit's call.
      throw error instanceof AbapException
        ? new SystemFailure(error.message, "RAISE_EXCEPTION", error.abapMessage)
        : error;
    }
  }
}

function tid(id: unknown): UnitIdentity {
  return { protocol: "trfc", id: String(id), queues: [] };
}

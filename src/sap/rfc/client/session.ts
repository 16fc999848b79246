import { Problem } from "../../../base/problem.ts";
import type { AbapRecord } from "../../abap/types.ts";
import { fromBapiret2 } from "../../bapiret.ts";
import { CommunicationError, SystemFailure } from "../../errors.ts";
import { BapiError, UnknownCommit } from "./errors.ts";
import type { Lease } from "./lease.ts";
import type { CallOptions } from "./limits.ts";
import type { Callable } from "./repository.ts";

/** Calls on one connection, which share their function groups' memory, their locks and their uncommitted work. */
export interface RfcSession<Options = CallOptions> {
  call<Input = AbapRecord, Output = AbapRecord>(
    name: Callable<Input, Output>,
    input?: NoInfer<Input>,
    options?: Options,
  ): Promise<Output>;
}

export interface BapiOptions extends CallOptions {
  /** The parameters in which a message of type E, A or X makes the call fail with a `BapiError`. Default: RETURN. */
  messages?: readonly string[] | undefined;
}

export type RfcTransaction = RfcSession<BapiOptions>;

export function runSession<T>(lease: Lease, work: (session: RfcSession) => Promise<T>): Promise<T> {
  requireContext(lease, "a session");
  return work(sessionOf((name, input, options) => lease.inTurn(() => lease.call(name, input, options))));
}

/** Commits if the work resolves, and rolls back if it rejects. */
export async function runTransaction<T>(lease: Lease, work: (transaction: RfcTransaction) => Promise<T>): Promise<T> {
  requireContext(lease, "a BAPI and its commit");
  const unheeded = new Set<Promise<unknown>>();
  const transaction = sessionOf<BapiOptions>((name, input, options) => {
    const result = lease.inTurn(async () => checked(await lease.call(name, input, options), options?.messages));
    const forget = (): void => void unheeded.delete(result);
    unheeded.add(result);
    // A failure is the work's own business only if the work has asked for the result.
    result.then(forget, () => {});
    return watched(result, () => void result.catch(forget));
  });

  let result: T;
  try {
    result = await work(transaction);
    // A forgotten `await` must not let a failure through to the commit.
    await Promise.all(unheeded);
  } catch (error) {
    await lease.end();
    // If this fails too, the reset or the end of the connection discards the work.
    await lease.call("BAPI_TRANSACTION_ROLLBACK", {}).catch(() => {});
    throw error;
  }
  await lease.end();
  await commit(lease);
  return result;
}

/** `await` passes by the `then` of a plain promise, and so could not be noticed there. */
function watched<T>(promise: Promise<T>, onAsked: () => void): Promise<T> {
  const asked = (): Promise<T> => {
    onAsked();
    return promise;
  };
  return {
    // biome-ignore lint/suspicious/noThenProperty: it stands in for a promise.
    then: (onValue, onError) => asked().then(onValue, onError),
    catch: (onError) => asked().catch(onError),
    finally: (onEnd) => asked().finally(onEnd),
    [Symbol.toStringTag]: "Promise",
  };
}

async function commit(lease: Lease): Promise<void> {
  const description = await lease.describe("BAPI_TRANSACTION_COMMIT");
  // Without WAIT, SAP would answer before its update task has run, or failed.
  const output = await lease.call(description, { WAIT: "X" }).catch((error: unknown) => {
    const mayBeStored = error instanceof SystemFailure || (error instanceof CommunicationError && error.wasSent);
    throw mayBeStored ? new UnknownCommit(error) : error;
  });
  checked(output);
}

function checked(output: AbapRecord, parameters: readonly string[] = ["RETURN"]): AbapRecord {
  const messages = parameters.flatMap((name) => fromBapiret2(output[name.toUpperCase()]));
  const failure = messages.find(({ type }) => type === "E" || type === "A" || type === "X");
  if (failure) throw new BapiError(failure, messages);
  return output;
}

function requireContext({ connection }: Lease, purpose: string): void {
  if (connection.isStateful) return;
  throw new Problem(
    "invalid_value",
    `This route runs each call on its own, so it cannot carry ${purpose}. Use classic RFC.`,
  );
}

/** The types that a function's name carries are the caller's word. The driver checks the values. */
function sessionOf<Options = CallOptions>(
  call: (name: Callable, input: AbapRecord, options?: Options) => Promise<AbapRecord>,
): RfcSession<Options> {
  return {
    call: <Input, Output>(name: Callable<Input, Output>, input?: Input, options?: Options) =>
      call(name as Callable, input ?? {}, options) as Promise<Output>,
  };
}

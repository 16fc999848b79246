import type { Json } from "../../base/json.ts";
import type { Handler, LocalFunction, LocalOperation, RemoteOperation } from "../handlers.ts";
import { toPayload } from "../payload/parse.ts";
import type { LocalAction, RemoteAction } from "./step.ts";

type Operation = LocalOperation | RemoteOperation;

/** A user's function, class or object as a step. What has `call` is remote; the rest is local. */
export function handlerStep(handler: Handler): LocalAction | RemoteAction {
  // Handlers name their own payload types. The interface's schema is what holds messages to them.
  const untyped = handler as LocalFunction | Operation | (new () => Operation);
  const create = (): Operation => {
    if (typeof untyped !== "function") return untyped;
    return isClass(untyped) ? new untyped() : { execute: untyped };
  };

  const sample = create();
  if ("call" in sample) {
    const idempotent = sample.idempotent === true;
    return { kind: "remote", idempotent, run: async (scope) => (create() as RemoteOperation).call(scope) };
  }
  return { kind: "local", run: async (scope) => void (await (create() as LocalOperation).execute(scope)) };
}

function isClass(candidate: LocalFunction | (new () => Operation)): candidate is new () => Operation {
  const prototype: unknown = candidate.prototype;
  return typeof prototype === "object" && prototype !== null && ("execute" in prototype || "call" in prototype);
}

/** Maps the original payload. Later steps work on the result, and the Cockpit shows both. */
export function mapStep(mapper: (payload: Json) => unknown): LocalAction {
  return {
    kind: "local",
    async run(scope) {
      scope.setMapped(toPayload(await mapper(JSON.parse(scope.original.text) as Json)));
      return undefined;
    },
  };
}

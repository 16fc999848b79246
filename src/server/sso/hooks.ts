import { conceal } from "../../base/conceal.ts";
import type { Principal } from "../../base/principal.ts";
import { messageOf, Problem } from "../../base/problem.ts";
import type { SyncOperation } from "../../hub/acting.ts";
import { HOOK_NAMES, type Hook, type Hooks } from "../../sync/hooks.ts";
import type { Project } from "../project.ts";

const OPERATIONS: Partial<Record<keyof Hooks, SyncOperation>> = {
  onDelete: "delete",
  onCheckOut: "checkOut",
  onRelease: "release",
};

/** The project's hooks, with this user's tokens. Those are renewed now, since a hook runs inside a transaction. */
export async function hooksFor(call: Project & { principal: Principal }): Promise<Hooks> {
  const { config, signOn, repository, principal } = call;
  const { hooks = {} } = config;
  const model = config.hooks && signOn.connections.length > 0 ? await repository.findModel() : undefined;
  if (!model) return hooks;

  // A provider that is down concerns only the hook that asks for its token.
  const held = new Map<string, string | Error | undefined>();
  for (const [name] of signOn.connections) {
    held.set(name, await signOn.tokens.current(principal.id, name).catch((error: unknown) => Error(messageOf(error))));
  }
  const secrets = [...held.values()].filter((token) => typeof token === "string");

  const withTokens =
    (hookName: keyof Hooks, hook: Hook): Hook =>
    async (context) => {
      const operation = OPERATIONS[hookName] ?? (context.previous ? "update" : "create");
      const allowed = signOn.tokens.namesFor(model, context.object.class, operation);
      function userToken(name: string): string | undefined {
        signOn.connection(name);
        const token = allowed.includes(name) ? held.get(name) : undefined;
        if (token instanceof Error) throw token;
        return token;
      }
      try {
        await hook({ ...context, userToken });
      } catch (error) {
        // A refusal's reason is stored, and shown on the device.
        const reason = conceal(messageOf(error), secrets);
        throw error instanceof Problem ? new Problem(error.code, reason) : new Error(reason);
      }
    };
  return Object.fromEntries(HOOK_NAMES.flatMap((name) => (hooks[name] ? [[name, withTokens(name, hooks[name])]] : [])));
}

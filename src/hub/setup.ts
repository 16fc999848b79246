import { Problem } from "../base/problem.ts";
import type { Database } from "../store/database.ts";
import type { Transaction } from "../store/session.ts";
import type { UserTokenPort } from "./acting.ts";
import type { HubDefinition, InterfaceDefinition } from "./definitions.ts";
import type { ContentAccess } from "./handlers.ts";
import type { MessageRow, SubjectNews } from "./messages.ts";
import type { Payload } from "./payload/parse.ts";
import type { Variables } from "./steps/template.ts";

/** The hub's way to the content, which stands beside it and so is passed in. */
export interface ContentPort {
  access(tx: Transaction, message: MessageRow): ContentAccess;
  /** Runs in the transaction that changes these messages' status. */
  onNews(tx: Transaction, news: SubjectNews[]): Promise<void>;
}

/** What every part of the hub works with. */
export interface Hub {
  database: Database;
  definition: HubDefinition;
  content: ContentPort;
  userTokens?: UserTokenPort | undefined;
  variables: Variables;
  archiveFolder: string;
  /** Hears of each run that has ended in this process, once that is stored. */
  onRunEnded?: ((message: MessageRow) => void) | undefined;
}

export function interfaceNamed({ definition }: Hub, name: string): InterfaceDefinition {
  const found = definition.interfaces.get(name);
  if (found) return found;
  throw new Problem("not_found", `The interface "${name}" is not declared.`);
}

/** The interface of that name, or the one that the router of that name chooses for the payload. */
export function interfaceFor(hub: Hub, name: string, payload: Payload): InterfaceDefinition {
  const router = hub.definition.routers.get(name);
  const chosen = router ? router(payload.value) : name;
  if (chosen === undefined)
    throw new Problem("invalid_payload", `The router ${name} has no interface for this payload.`);
  return interfaceNamed(hub, chosen);
}

import type { Action, LogMessage } from "../api/hub.ts";
import type { Json } from "../base/json.ts";
import type { Principal } from "../base/principal.ts";
import type { ContentEvent } from "../content/events.ts";
import type { Source } from "../content/history.ts";
import type { Transaction } from "../store/session.ts";
import type { DestinationSource } from "./config/destination-schema.ts";
import type { ProxySettings } from "./config/object-schema.ts";
import type { BusinessObjectInfo, IndexValues } from "./handlers.ts";
import type { MessageRow } from "./messages.ts";
import type { Catalog } from "./objects/catalog.ts";
import type { Fields } from "./payload/indexing.ts";
import type { PayloadPath } from "./payload/path.ts";
import type { SchemaCheck } from "./payload/schema.ts";
import type { IdocIntake } from "./sap/idoc/compile.ts";
import type { Poll } from "./sap/odata/poll.ts";
import type { RfcServerDefinition } from "./sap/rfc-inbound/compile.ts";
import type { Hub } from "./setup.ts";
import type { LocalAction, RemoteAction, Step } from "./steps/step.ts";

/** What `interfaces.yaml` compiles to. Durations are in milliseconds. */
export interface HubDefinition {
  interfaces: Map<string, InterfaceDefinition>;
  /** Each chooses an interface by payload. */
  routers: Map<string, (payload: Json) => string | undefined>;
  grants: Grant[];
  /** Those whom some approval step may ask. */
  approvers: Assignees[];
  catalog: Catalog;
  proxies: Map<string, ProxySettings>;
  /** The remote handlers, which a proxy may name as its type. */
  proxyTypes: Map<string, RemoteAction & { idempotent: boolean }>;
  destinations: Record<string, DestinationSource>;
  idocs: IdocIntake;
  rfcServers: RfcServerDefinition[];
  /** Ends the connections that steps keep between messages. */
  close(): Promise<void>;
}

export interface InterfaceDefinition {
  name: string;
  description: string;
  processing: "automatic" | "manual" | "synchronous";
  checkSchema?: SchemaCheck | undefined;
  index: IndexField[];
  indexMapper?: ((payload: Json) => IndexValues) | undefined;
  multiIndexes: MultiIndex[];
  queues: QueueRule[];
  destination?: Destination | undefined;
  delay: number;
  links: Record<string, string>;
  /** The same for every message, except in the business object interfaces. */
  stepsFor(fields: Fields): Step[];
  /** Only such messages may be claimed by the hundred: they finish in a few shared transactions. */
  isLocal: boolean;
  acknowledge?: LocalAction | undefined;
  restartGroup?: RestartGroup | undefined;
  alerts: Alert[];
  trigger?: Trigger | undefined;
  watch?: Watch | undefined;
  schedule?: Schedule | undefined;
  poll?: Poll | undefined;
  /** The rest is for the standard interfaces. This one throws unless the principal may send this very payload. */
  authorize?(hub: Hub, principal: Principal, payload: Json): Promise<void>;
  onFailure?(hub: Hub, tx: Transaction, message: MessageRow, failures: LogMessage[]): Promise<void>;
  /** Runs in the transaction that ends a message in SUCC or ACK. */
  onClose?(hub: Hub, tx: Transaction, message: MessageRow): Promise<void>;
  businessObjectOf?(fields: Fields, payload: Json): BusinessObjectInfo;
}

export interface Assignees {
  groups: string[];
  users: string[];
}

export interface IndexField {
  name: string;
  /** Absent when a mapper gives the value. */
  path: PayloadPath | undefined;
  optional: boolean;
}

export interface MultiIndex {
  base: PayloadPath | undefined;
  fields: IndexField[];
  mapper: ((payload: Json) => IndexValues[]) | undefined;
}

export interface QueueRule {
  /** A pattern of index fields, or a function of them. */
  key: string | ((fields: Fields) => string);
  sequence?: string | undefined;
  keepZeros: boolean;
}

export interface Destination {
  name: string;
  /** How many of its messages may be in PEND at once, over all servers. */
  concurrency: number;
}

export type LogFilter = (message: { class: string; number: string }) => boolean;

export interface RestartGroup {
  name: string;
  matches: LogFilter;
  maxRuns: number;
  wait: number;
}

/** Starts a workflow: on a matching failure that auto-restart has given up on, or after so long without a message. */
export type Alert = { workflow: string; to?: string | undefined } & ({ matches: LogFilter } | { silence: number });

export interface Trigger {
  class: string;
  on: ContentEvent["kind"][];
  properties: string[] | undefined;
  from: Source[];
  replacesRefused?: boolean | undefined;
}

export interface Watch {
  folder: string;
  matches(name: string): boolean;
  settle: number;
}

export interface Schedule {
  /** The last of its times before now. */
  latest(now: Date): Date | undefined;
}

export type Activity = Action | "display" | "send";

export interface Grant {
  group: string;
  covers(interfaceName: string): boolean;
  activities: Activity[];
}

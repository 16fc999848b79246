import type { LogType } from "../api/hub.ts";
import type { Json } from "../base/json.ts";
import type { PlantObject } from "../content/objects.ts";
import type { TraitType } from "../content/traits.ts";
import type { Value } from "../model/definition.ts";
import type { LogInput } from "./log.ts";
import type { RfcCode } from "./sap/rfc/code.ts";

export type StepState = Record<string, Json | undefined>;

/** A step fails if it throws, or logs a message of type E, A or X. */
export interface StepLog {
  add(type: LogType, message: string | LogInput): void;
  success(message: string | LogInput): void;
  info(message: string | LogInput): void;
  warning(message: string | LogInput): void;
  error(message: string | LogInput): void;
}

export interface BusinessObjectInfo {
  type: string;
  version: number;
  id: string;
  /** The proxy that it came from or goes to, once that is known. */
  organizationId: string | undefined;
  objectConnectionId: string | undefined;
  attributes: Record<string, string>;
}

export interface StepContext<Payload = Json, State = StepState> {
  /** The mapped payload, once a step has mapped it. */
  readonly payload: Payload;
  readonly message: { id: number; interface: string; run: number; fields: Record<string, string> };
  /** Only in the workflow of a business object. */
  readonly businessObject: BusinessObjectInfo | undefined;
  /** Kept for later steps and restarts when this step succeeds. Must fit in JSON. */
  readonly state: Partial<State>;
  readonly log: StepLog;
  /** Fires at the step's time limit. */
  readonly signal: AbortSignal;
  /** Notes the receiver's document number, which the Cockpit and the technician then see. */
  setReference(reference: string): void;
}

export interface ContentAccess {
  get(id: string): Promise<PlantObject | undefined>;
  /** The objects of a class that have all of these values. */
  find(className: string, values: Record<string, Value>): Promise<PlantObject[]>;
  /** With an id of your own, such as one derived from the sender's key, `get` finds it again without a search. */
  create(className: string, values: Record<string, Value | null>, id?: string): Promise<string>;
  update(id: string, values: Record<string, Value | null>): Promise<void>;
  /** With its tasks, documents and relations. */
  delete(id: string): Promise<void>;
  /** Null deletes the trait. Without a type, it keeps the one it has if the value fits, else takes the value's. */
  setTrait(id: string, name: string, value: Value | null, type?: TraitType): Promise<void>;
}

/** All that a local step does through this commits together with the message's status, or not at all. */
export interface LocalContext<Payload = Json, State = StepState> extends StepContext<Payload, State> {
  readonly content: ContentAccess;
  /** A tagged template for tables of your own. Values become parameters. */
  sql<Row = Record<string, unknown>>(text: TemplateStringsArray, ...values: unknown[]): Promise<Row[]>;
  /** Says which object the message is about. It then shows in that object's trace, and links to it. */
  setSubject(id: string): void;
  /** Puts a message into an interface or router, and resolves to its id. */
  send(interfaceName: string, payload: unknown): Promise<number>;
}

export interface RemoteContext<Payload = Json, State = StepState> extends StepContext<Payload, State> {
  /** The same on every try of this step. Hand it to the target, so that it can drop a repeat. */
  readonly key: string;
  /**
   * The access token of the user whose entry caused this message, by the name of an `externalAuth` configuration.
   * Ask before you send anything: where there is none this throws, and the step counts as not having begun.
   */
  userToken(name: string): Promise<string>;
}

type Done = void | Promise<void>;

export type LocalFunction<Payload = Json, State = StepState> = (context: LocalContext<Payload, State>) => Done;

/** As a class, it is constructed anew for each try. */
export interface LocalOperation<Payload = Json, State = StepState> {
  execute(context: LocalContext<Payload, State>): Done;
}

/** Runs outside any transaction, for calls to other systems. */
export interface RemoteOperation<Payload = Json, State = StepState> {
  /** Whether the target drops a repeat of `context.key`. If not, a try with an unknown outcome stops in ERROR. */
  readonly idempotent: boolean;
  call(context: RemoteContext<Payload, State>): Done;
}

/** A handler names its own payload type; `never` lets a table of handlers hold any of them. */
type Operation = LocalOperation<never, never> | RemoteOperation<never, never>;
export type Handler = ((context: never) => Done) | Operation | (new () => Operation);

export type IndexValues = Record<string, string | number | boolean | null | undefined>;

/** Code that `interfaces.yaml` refers to by name. */
export interface HubCode extends RfcCode {
  /** Steps and acknowledge handlers. */
  handlers?: Record<string, Handler>;
  /** Pure functions of a payload: index mappers, payload mappers and routers. Only a business object's gets two arguments. */
  mappers?: Record<string, (payload: never, businessObject: BusinessObjectInfo) => unknown>;
  /** Hosts that a placeholder in an `http` step may choose, besides those in `interfaces.yaml`. `*` is any text. */
  outboundHosts?: string[];
  /** Its names are those that `userToken` takes. */
  externalAuth?: Record<string, unknown> | undefined;
}

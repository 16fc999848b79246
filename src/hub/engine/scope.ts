import { sql } from "kysely";
import { v5 as deriveId } from "uuid";
import type { LogMessage, LogType } from "../../api/hub.ts";
import { conceal } from "../../base/conceal.ts";
import { fromStored, type Json } from "../../base/json.ts";
import { Mutex } from "../../base/mutex.ts";
import { messageOf } from "../../base/problem.ts";
import { storableText, type Transaction } from "../../store/session.ts";
import { NotConnected, tokenFor } from "../acting.ts";
import { traceOf } from "../enqueue.ts";
import type { BusinessObjectInfo, ContentAccess, StepContext, StepLog, StepState } from "../handlers.ts";
import { hubMessage, type LogInput, logMessage } from "../log.ts";
import { type MessageRow, tellContent } from "../messages.ts";
import { routeIn } from "../objects/route.ts";
import { type Payload, toPayload } from "../payload/parse.ts";
import { type Hub, interfaceFor } from "../setup.ts";
import { type LocalScope, NotBegun, type RemoteScope } from "../steps/step.ts";
import { submitOne } from "../submit.ts";
import { OpenCalls } from "./open-calls.ts";
import type { Progress } from "./progress.ts";
import { currentStep, type Run, stepKey } from "./run.ts";

const LONGEST_REFERENCE = 200;

/**
 * What one try of a step sees, and what it has done. The step works on copies, which count only if it succeeds. Most
 * steps use little of this, so the parts are made when asked for. Its functions may be destructured.
 */
export class Scope implements Omit<RemoteScope, "userToken"> {
  readonly logged: LogMessage[] = [];
  #reference: string | undefined;
  #mapped: Payload | undefined;
  #state: StepState | undefined;
  #payload: { value: Json } | undefined;
  #abort: AbortController | undefined;

  constructor(
    readonly hub: Hub,
    protected readonly run: Run,
  ) {}

  get row(): MessageRow {
    return this.run.message;
  }

  get stepName(): string {
    return currentStep(this.run)?.name ?? "";
  }

  get reference(): string | undefined {
    return this.#reference ?? this.run.reference ?? undefined;
  }

  get progress(): Progress {
    return this.run.progress;
  }

  get businessObject(): BusinessObjectInfo | undefined {
    const { definition, original, progress } = this.run;
    const info = definition.businessObjectOf?.(this.message.fields, original.value);
    const route = routeIn(progress.state);
    return info && route
      ? { ...info, organizationId: route.organization_id, objectConnectionId: route.object_connection_id ?? undefined }
      : info;
  }

  get original(): Payload {
    return this.run.original;
  }

  get current(): Payload {
    return this.run.mapped ?? this.run.original;
  }

  get payload(): Json {
    this.#payload ??= { value: fromStored(this.current.text) };
    return this.#payload.value;
  }

  get message(): StepContext["message"] {
    const { id, interface: name, runs, fields } = this.run.message;
    return { id, interface: name, run: runs, fields: fromStored(fields) };
  }

  get user(): string {
    return this.run.message.created_by;
  }

  get key(): string {
    return stepKey(this.run);
  }

  get state(): StepState {
    this.#state ??= structuredClone(this.run.progress.state ?? {});
    return this.#state;
  }

  get signal(): AbortSignal {
    this.#abort ??= new AbortController();
    return this.#abort.signal;
  }

  get log(): StepLog {
    const add = (type: LogType, input: string | LogInput): void =>
      void this.logged.push(this.concealed(logMessage(type, input)));
    return {
      add,
      success: (input) => add("S", input),
      info: (input) => add("I", input),
      warning: (input) => add("W", input),
      error: (input) => add("E", input),
    };
  }

  readonly setReference = (reference: string): void => {
    this.#reference = storableText(this.concealed(String(reference)).slice(0, LONGEST_REFERENCE));
  };

  setMapped(payload: Payload): void {
    this.#mapped = payload;
  }

  /** A value that is about to be stored, without the secrets that the step was given. */
  concealed<T>(value: T): T {
    return value;
  }

  /** Waits for what the step has started and not awaited. */
  settle(): Promise<void> | undefined {
    return undefined;
  }

  abort(): void {
    this.#abort?.abort();
  }

  /** The run with this step's state, mapping and reference. Throws if the state does not fit in JSON. */
  result(): Run {
    const { run } = this;
    if (!this.#state && this.#reference === undefined && !this.#mapped) return run;
    const state = this.#state && fromStored<StepState>(JSON.stringify(this.concealed(this.#state)));
    return {
      ...run,
      progress: state ? { ...run.progress, state } : run.progress,
      reference: this.#reference ?? run.reference,
      mapped: this.#mapped ?? run.mapped,
      mappedIsNew: run.mappedIsNew || this.#mapped !== undefined,
    };
  }
}

/** Only a remote step gets a user's token: renewing one is a call, which no transaction may wait for. */
export class CallScope extends Scope implements RemoteScope {
  readonly #tokens: string[] = [];

  readonly userToken = async (name: string): Promise<string> => {
    const token = await tokenFor(this.hub, this.row, name).catch((error: unknown) => {
      const kind = error instanceof NotConnected ? "notConnected" : "configuration";
      throw new NotBegun(hubMessage("E", kind, messageOf(error)));
    });
    this.#tokens.push(token);
    return token;
  };

  override concealed<T>(value: T): T {
    return this.#tokens.length === 0 ? value : fromStored(conceal(JSON.stringify(value), this.#tokens));
  }
}

export class TransactionScope extends Scope implements LocalScope {
  #content: ContentAccess | undefined;
  #calls: OpenCalls | undefined;
  #turn: Mutex | undefined;
  #sent = 0;

  constructor(
    hub: Hub,
    readonly tx: Transaction,
    run: Run,
  ) {
    super(hub, run);
  }

  get content(): ContentAccess {
    this.#content ??= this.hub.content.access(this.tx, this.run.message);
    const access = this.#content;
    return {
      get: (id) => this.#call(() => access.get(id)),
      find: (className, values) => this.#call(() => access.find(className, values)),
      create: (className, values, id) => this.#call(() => access.create(className, values, id)),
      update: (id, values) => this.#call(() => access.update(id, values)),
      delete: (id) => this.#call(() => access.delete(id)),
      setTrait: (id, name, value, type) => this.#call(() => access.setTrait(id, name, value, type)),
    };
  }

  readonly sql = <Row>(text: TemplateStringsArray, ...values: unknown[]): Promise<Row[]> =>
    this.#call(async () => (await sql<Row>(text, ...values).execute(this.tx.db)).rows);

  readonly send = (name: string, value: unknown): Promise<number> => {
    const payload = toPayload(value);
    // Derived, so that work which is done again after a restore reaches its target under the same key.
    const key = deriveId(`message ${++this.#sent}`, this.key);
    return this.#call(async () => {
      const { hub, tx, row } = this;
      // The new message carries the work on, so from here the subject's delivery follows it.
      const columns = {
        key,
        ...traceOf(row),
        subject: row.subject,
        subject_change: row.subject_change,
        delivery: row.delivery,
      };
      const sent = await submitOne(hub, tx, {
        definition: interfaceFor(hub, name, payload),
        payload,
        user: row.created_by,
        columns,
      });
      await tellContent(hub, tx, [sent]);
      return sent.id;
    });
  };

  readonly setSubject = (id: string): void => {
    const unclaimed = this.tx.db
      .updateTable("hub_messages")
      .where("id", "=", this.row.id)
      .where("delivery", "is", null);
    void this.#call(() => unclaimed.set({ subject: storableText(String(id)) }).execute());
  };

  override settle(): Promise<void> | undefined {
    return this.#calls?.settle();
  }

  /** One at a time, since they share a transaction, and each takes several statements. */
  #call<T>(work: () => Promise<T>): Promise<T> {
    this.#calls ??= new OpenCalls();
    this.#turn ??= new Mutex();
    return this.#calls.track(this.#turn.run(work));
  }
}

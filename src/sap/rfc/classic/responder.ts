import type { AbapRecord, FunctionDescription } from "../../abap/types.ts";
import { normaliseParameters, parametersOf } from "../../abap/values.ts";
import { AbapException, SystemFailure } from "../../errors.ts";
import type { UnitIdentity } from "../driver.ts";
import { Damaged } from "./damage.ts";
import { type UnitHooks, UnitReceiver } from "./inbound-units.ts";
import type { Caller } from "./logon.ts";
import type { Message } from "./message.ts";
import { readParameters, type WriteOptions, writeParameters } from "./parameters.ts";
import { PING, signature } from "./signatures.ts";

export interface CallContext<State> {
  /** The function that is called. */
  readonly name: string;
  readonly caller: Caller;
  /** Lasts as long as the caller's connection. The calls of a unit share one of their own. */
  readonly state: State;
  /** Present in the calls of a tRFC, qRFC or bgRFC unit. */
  readonly unit?: UnitIdentity | undefined;
  /** Aborted by a forced stop. */
  readonly signal: AbortSignal;
  /** Cuts the connection, so that the caller gets no reply. */
  hangUp(): void;
}

/** Gets every input, and returns the outputs that it sets. To raise an exception, it throws an AbapException. */
export type Handler<State> = (
  input: AbapRecord,
  context: CallContext<State>,
  // biome-ignore lint/suspicious/noConfusingVoidType: a handler without outputs needs no return statement.
) => AbapRecord | void | Promise<AbapRecord | void>;

export interface RfcFunction<State> {
  description: FunctionDescription;
  handler: Handler<State>;
}

export interface ResponderOptions<State> extends WriteOptions {
  /** Throws if the function is not served. */
  find(name: string): RfcFunction<State> | Promise<RfcFunction<State>>;
  createState(caller: Caller): State;
  units: UnitHooks<State> | undefined;
}

const PINGS = [PING, signature("RFCPING")].map((description) => ({ description, handler: () => ({}) }));

/** Answers calls, for a registered program and for a system alike. */
export class Responder<State> {
  /** The functions that belong to the protocol. */
  readonly builtIn: RfcFunction<State>[];

  constructor(private readonly options: ResponderOptions<State>) {
    this.builtIn = [...PINGS, ...new UnitReceiver(options).functions];
  }

  /** The fields of the reply's parameters. */
  async answer(request: Message, connection: Omit<CallContext<State>, "name">): Promise<Buffer[]> {
    const name = request.functionName;
    if (!name) throw new Damaged("The request names no function.");
    const { description, handler } =
      this.builtIn.find((each) => each.description.name === name) ?? (await this.options.find(name));
    const input = readParameters(description, "request", request);
    const given = normaliseParameters(description, "reply", await handler(input, { ...connection, name }));
    const asked = parametersOf(description, "reply").filter(
      (parameter) => request.wanted.has(parameter.name) || request.tables.has(parameter.name),
    );
    // What a handler leaves alone goes back as it came, or with its initial value.
    const output = Object.fromEntries(
      asked.map(({ name }) => [name, Object.hasOwn(given, name) ? given[name] : (input[name] ?? null)]),
    );
    return writeParameters(description, "reply", output, this.options);
  }
}

/** After an exception that the function declares, the conversation goes on. */
export function endsConversation(error: unknown): boolean {
  return !(error instanceof AbapException);
}

export function functionNotFound(message: string): SystemFailure {
  return new SystemFailure(message, "CALL_FUNCTION_NOT_FOUND");
}

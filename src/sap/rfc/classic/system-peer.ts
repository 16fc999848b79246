import type { UnitState } from "../driver.ts";
import { writeFailure } from "./calls.ts";
import { dictionaryFunctions } from "./dictionary-functions.ts";
import { field, joinFields, TAG, textField, uint32 } from "./fields.ts";
import { padded, receiveMessage, relay, STEP } from "./frames.ts";
import { acceptConversation } from "./handshake.ts";
import type { UnitHooks } from "./inbound-units.ts";
import { type Line, type Listener, type ListenOptions, listen } from "./line.ts";
import { type Caller, callerIn, FORMAT, narrowField, passwordIn, preamble } from "./logon.ts";
import { Message } from "./message.ts";
import { endsConversation, functionNotFound, Responder, type RfcFunction } from "./responder.ts";
import { RESET } from "./signatures.ts";

export interface SystemPeerOptions<State> extends ListenOptions {
  /** Default: WLK. */
  systemId?: string | undefined;
  functions: RfcFunction<State>[];
  /** Default: everybody is let in. */
  checkLogon?(logon: Caller & { password: string }): boolean | Promise<boolean>;
  /** Makes an ABAP context: for each connection, after each reset, and for each unit. Default: an empty object. */
  createState?(caller: Caller): State;
  /** Default: units are remembered in memory until they are confirmed. */
  units?: UnitHooks<State> | undefined;
  /** While this is true, the peer hangs up on whoever connects or calls. */
  isDown?(): boolean;
  /** Whether large tables are compressed. Default: true, as in SAP. */
  compress?: boolean | undefined;
}

export type SystemPeer = Listener;

const LOGON_LIMIT = 65_536;

/** Plays an ABAP system for RFC clients, in tests and demonstrations. It proves nothing about a real one. */
export async function startSystemPeer<State = Record<string, unknown>>(
  options: SystemPeerOptions<State>,
): Promise<SystemPeer> {
  const { createState = () => ({}) as State, units = unitsInMemory(), compress = true } = options;
  const functions = new Map<string, RfcFunction<State>>();
  const find = (name: string): RfcFunction<State> => {
    const found = functions.get(name);
    if (found) return found;
    throw functionNotFound(`Function module "${name}" not found.`);
  };
  const responder = new Responder({ find, createState, units, compress });
  const described = [...options.functions, ...responder.builtIn].map(({ description }) => description);
  for (const each of [...dictionaryFunctions<State>(described), ...options.functions])
    functions.set(each.description.name, each);
  const closing = new AbortController();

  async function serve(line: Line): Promise<void> {
    if (options.isDown?.()) return;
    const conversation = await acceptConversation(line);
    const reply = (message: Buffer, ends = false) => relay(line, conversation, STEP.sendAndReceive, message, ends);
    const { message: first } = await receiveMessage(line, LOGON_LIMIT);
    if (!first) return;
    const logon = new Message(first);
    const caller = callerIn(logon);
    const systemId = options.systemId ?? "WLK";
    if (options.checkLogon && !(await options.checkLogon({ ...caller, password: passwordIn(logon) })))
      return reply(refusal(systemId, line.localAddress), true);
    const success = (parameters: Buffer[]): Buffer[] => successFields(logon, parameters);
    const introduction = welcome(systemId, line.localAddress);
    reply(joinFields([...introduction, ...loggedOn(caller), ...success([])]));

    let state = createState(caller);
    let wasReset = false;
    for (;;) {
      const { message } = await receiveMessage(line);
      if (!message || options.isDown?.()) return;
      try {
        const request = new Message(message);
        if (request.functionName === RESET.name) {
          state = createState(caller);
          wasReset = true;
          reply(joinFields([...success([]), field(TAG.contextWasReset)]));
        } else {
          const context = { caller, state, signal: closing.signal, hangUp: () => line.cut() };
          // After a reset, SAP introduces itself again.
          reply(joinFields([...(wasReset ? introduction : []), ...success(await responder.answer(request, context))]));
          wasReset = false;
        }
      } catch (error) {
        reply(writeFailure(error), endsConversation(error));
        if (endsConversation(error)) return;
      }
    }
  }

  const listener = await listen(options, serve);
  return {
    ...listener,
    close() {
      closing.abort();
      return listener.close();
    },
  };
}

function successFields(logon: Message, parameters: Buffer[]): Buffer[] {
  return [
    field(TAG.reply),
    field(TAG.success),
    field(TAG.session, logon.bytes(TAG.session)),
    field(TAG.returnCode, uint32(0)),
    field(TAG.parameters),
    ...parameters,
    textField(TAG.program, padded("SAPLSYSU", 40)),
    field(TAG.duration, Buffer.alloc(8)),
  ];
}

function loggedOn({ user, client, language }: Caller): Buffer[] {
  return [
    textField(TAG.loggedOnUser, padded(user, 12)),
    textField(TAG.loggedOnClient, padded(client, 3)),
    textField(TAG.loggedOnLanguage, padded(language, 1)),
  ];
}

function welcome(systemId: string, address: string): Buffer[] {
  return [
    ...preamble(FORMAT.system),
    textField(TAG.codePage, "1100"),
    textField(TAG.systemId, systemId),
    textField(TAG.systemNumber, "00"),
    textField(TAG.serverHost, "standin"),
    ...identity(systemId, address, textField),
  ];
}

function refusal(systemId: string, address: string): Buffer {
  return joinFields([
    ...preamble(FORMAT.refusal),
    narrowField(TAG.codePage, "1100"),
    ...identity(systemId, address, narrowField),
    field(TAG.reply),
    narrowField(TAG.errorText, "Name or password is incorrect (repeat logon)"),
  ]);
}

function identity(systemId: string, address: string, text: typeof textField): Buffer[] {
  return [
    text(TAG.address, padded(address, 15)),
    text(TAG.serverAddress, address),
    text(TAG.host, `standin_${systemId}_00`),
    text(TAG.partnerType, "3"),
    text(TAG.kernel, "793 "),
    text(TAG.release, "758 "),
    text(TAG.destination, "<unknown>"),
    text(TAG.program, "SAPMSSY1"),
  ];
}

/** As in SAP, a confirmed TID is forgotten, and a confirmed bgRFC unit is not. */
function unitsInMemory<State>(): UnitHooks<State> {
  const states = new Map<string, UnitState>();
  return {
    check: ({ id }) => states.get(id) ?? "not_found",
    commit: ({ id }) => states.set(id, "committed"),
    rollback: ({ id }) => states.set(id, "rolled_back"),
    confirm: ({ id, protocol }) =>
      protocol === "bgrfc" && states.has(id) ? states.set(id, "confirmed") : states.delete(id),
  };
}

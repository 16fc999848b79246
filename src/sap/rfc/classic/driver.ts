import { messageOf, Problem } from "../../../base/problem.ts";
import type { AbapRecord, FunctionDescription } from "../../abap/types.ts";
import { AbapException, CommunicationError, SapError } from "../../errors.ts";
import type { DriverConnection, LogonParameters, RfcDriver } from "../driver.ts";
import { readReply, writeRequest } from "./calls.ts";
import { Damaged, LIMITS } from "./damage.ts";
import { describeFunction } from "./describe.ts";
import { type Conversation, header, receiveMessage, STEP, sendAndHandOver } from "./frames.ts";
import { openConversation } from "./handshake.ts";
import type { Line } from "./line.ts";
import {
  attributesIn,
  credentials,
  logonFailureIn,
  newOrigin,
  type Origin,
  unitCallLead,
  writeLogon,
} from "./logon.ts";
import { Message } from "./message.ts";
import { dial, findServer } from "./route.ts";
import { PING, RESET } from "./signatures.ts";
import { type LedCall, unitChannel } from "./unit-channel.ts";

/** Classic RFC over TCP, for Unicode systems. It is not encrypted. */
export const classicDriver: RfcDriver = { route: "classic", open };

async function open(parameters: LogonParameters, signal?: AbortSignal): Promise<DriverConnection> {
  const who = credentials(parameters);
  let place = parameters.mshost;
  let line: Line | undefined;
  try {
    const { host, systemNumber, gateway } = await findServer(parameters, signal);
    place = `${gateway.host}:${gateway.service}`;
    const dialled = await dial(gateway, parameters.saprouter, signal);
    line = dialled;
    return await dialled.until(signal, async () => {
      const conversation = await openConversation(dialled, host, systemNumber);
      const origin = newOrigin(dialled.localAddress);
      const welcome = await exchange(dialled, conversation, writeLogon(origin, who));
      const refusal = logonFailureIn(welcome);
      if (refusal) throw refusal;
      return connectionOn(dialled, conversation, origin, welcome);
    });
  } catch (error) {
    line?.cut();
    if (error instanceof Problem && !(error instanceof Damaged)) throw error;
    throw new CommunicationError(`No connection to SAP at ${place}: ${reasonOf(error)}`, false, { cause: error });
  }
}

/** Where a name has several addresses, Node's error has no message of its own. */
export function reasonOf(error: unknown): string {
  return messageOf(error instanceof AggregateError ? error.errors[0] : error);
}

async function exchange(line: Line, conversation: Conversation, request: Buffer): Promise<Message> {
  await sendAndHandOver(line, conversation, request);
  const { message, hasEnded } = await receiveMessage(line);
  if (hasEnded) line.close();
  if (!message) throw new Damaged("SAP has ended the conversation.");
  return new Message(message);
}

function connectionOn(line: Line, conversation: Conversation, origin: Origin, welcome: Message): DriverConnection {
  const attributes = { ...attributesIn(welcome), conversationId: conversation.id, programName: origin.program };
  let isBusy = false;

  const call: LedCall = async (description, input, signal, lead) => {
    const { name } = description;
    const request = writeRequest(description, input, lead);
    if (request.length > LIMITS.message)
      throw new Problem("too_large", `The call of ${name} has more than ${LIMITS.message} bytes. Split it.`);
    if (isBusy) throw new Problem("wrong_status", "A connection runs one call at a time.");
    if (signal?.aborted) throw new CommunicationError(`${name} was not sent: ${messageOf(signal.reason)}`, false);
    if (!line.isOpen) throw new CommunicationError(`${name} was not sent: the connection is closed.`, false);
    isBusy = true;
    try {
      return readReply(description, await line.until(signal, () => exchange(line, conversation, request)), request);
    } catch (error) {
      if (!(error instanceof AbapException)) line.cut();
      if (error instanceof SapError && error !== signal?.reason) throw error;
      throw new CommunicationError(`No usable answer to ${name}: ${messageOf(error)}`, true, { cause: error });
    } finally {
      isBusy = false;
    }
  };

  return {
    attributes,
    isStateful: true,
    get isOpen() {
      return line.isOpen;
    },
    units: unitChannel(call, { ...origin, user: attributes.user ?? "" }, unitCallLead(origin, welcome)),
    describe: (name, signal) => describeFunction((description, input) => call(description, input, signal), name),
    call: (description: FunctionDescription, input: AbapRecord, signal) => call(description, input, signal),
    reset: async (signal) => void (await call(RESET, {}, signal)),
    ping: async (signal) => void (await call(PING, {}, signal)),
    async close() {
      if (isBusy) return line.cut();
      line.send(header(STEP.deallocate, conversation));
      line.close();
    },
  };
}

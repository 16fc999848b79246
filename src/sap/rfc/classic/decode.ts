import type { Json } from "../../../base/json.ts";
import type { FunctionDescription } from "../../abap/types.ts";
import { parametersOf } from "../../abap/values.ts";
import { AbapException } from "../../errors.ts";
import { BGRFC_CONFIRM, BGRFC_SHIP, BGRFC_STATE, unpackBgrfc } from "./bgrfc.ts";
import { failureIn } from "./calls.ts";
import { atLeast, Damaged, hex } from "./damage.ts";
import { describeValues } from "./decode-values.ts";
import { Assembler, TAG } from "./fields.ts";
import { AT, carriesData, conversationOf, HEADER, refusalIn, STEP, VERSION } from "./frames.ts";
import { GREETING, ROLE } from "./handshake.ts";
import { logonFailureIn } from "./logon.ts";
import { Message } from "./message.ts";
import { readParameters } from "./parameters.ts";
import { type PackedUnit, TRFC_CONFIRM, TRFC_SHIP, unpackTrfc } from "./trfc.ts";

/** `kind` is request, reply, error, logon, greeting or control, or sequence for a recording of several `frames`. */
export type DecodedFrame = { kind: string; [detail: string]: Json };

const SYSTEM_FUNCTIONS = [TRFC_CONFIRM, BGRFC_CONFIRM, BGRFC_STATE];

/** Where the steps that open a conversation name its two sides, behind their header. */
const NAMES_IN_STEP: Record<number, Record<string, [start: number, length: number]>> = {
  [STEP.initialise]: { partner: [105, 128], service: [309, 64], localUser: [249, 12] },
  [STEP.namePartner]: { partner: [0, 128] },
};

/** The password is not among them. */
const ATTRIBUTES = ["systemId", "client", "user", "language", "host", "address", "release", "program"] as const;

/**
 * What a recording of one direction of a connection holds. The wire carries no types, so values are guessed unless
 * their function is among `descriptions`. A reply names no function, so it gets the first that has all its outputs.
 */
export function decodeFrames(recording: Uint8Array, descriptions: FunctionDescription[] = []): DecodedFrame {
  const decoded: DecodedFrame[] = [];
  let assembler = new Assembler();
  for (const frame of framesIn(Buffer.from(recording))) {
    if (frame[0] !== VERSION || !carriesData(atLeast(HEADER, frame, "A frame"))) {
      decoded.push(describeControl(frame));
      continue;
    }
    const message = assembler.add(frame.subarray(HEADER));
    if (!message) continue;
    decoded.push(describeMessage(new Message(message), descriptions));
    assembler = new Assembler();
  }
  if (!assembler.isEmpty) throw new Damaged("The recording ends in the middle of a message.");
  const [first, second] = decoded;
  if (!first) throw new Damaged("The recording is empty.");
  return second ? { kind: "sequence", frames: decoded } : first;
}

/** A single frame may have been recorded without its length. */
function framesIn(bytes: Buffer): Buffer[] {
  if (bytes[0] === VERSION || bytes[0] === GREETING.version) return [bytes];
  const frames: Buffer[] = [];
  for (let at = 0; at < bytes.length; ) {
    if (bytes[at] !== 0) throw new Damaged(`No RFC frame starts at byte ${at}.`);
    const end = at + 4 + (at + 4 <= bytes.length ? bytes.readUInt32BE(at) : 0);
    if (end > bytes.length)
      throw new Damaged(`The frame at byte ${at} is cut off: ${end - bytes.length} of its bytes are missing.`);
    frames.push(bytes.subarray(at + 4, end));
    at = end;
  }
  return frames;
}

function describeControl(frame: Buffer): DecodedFrame {
  const text = (start: number, end: number): string => frame.toString("latin1", start, end).replace(/\0.*/s, "").trim();
  const refusal = refusalIn(frame);
  if (refusal) return { kind: "error", error: { type: "communication", message: refusal } };
  if (frame[0] === VERSION) {
    const code = frame.readUInt8(AT.step);
    const step = Object.entries(STEP).find(([, each]) => each === code)?.[0];
    // It may be a message whose header is damaged, and must not pass for an empty step.
    if (!step && frame.length > HEADER) throw new Damaged(`A frame of the unknown step ${hex(code, 2)} holds data.`);
    const conversation = conversationOf(frame, 2).id.replaceAll("\0", "").trim();
    const names = Object.entries(NAMES_IN_STEP[code] ?? {})
      .map(([name, [start, length]]) => [name, text(HEADER + start, HEADER + start + length)])
      .filter(([, value]) => value);
    const returnCode = frame.readUInt32BE(AT.returnCode);
    return { kind: "control", step: step ?? hex(code, 2), conversation, returnCode, ...Object.fromEntries(names) };
  }
  if (frame[0] === GREETING.version && frame.length === GREETING.length) {
    const role = frame[1] === ROLE.registeredProgram ? "registered program" : "client";
    const address = frame.subarray(2, 6).join(".");
    return { kind: "greeting", role, address, host: text(30, 38), program: text(10, 20), codePage: text(20, 24) };
  }
  // A route can hold passwords, so only the first word of these frames is shown.
  if (/^(NI_|\*\*MESSAGE)/.test(text(0, 12))) return { kind: "control", step: text(0, 12) };
  if (frame.length === 512) return { kind: "control", step: "register", host: text(0, 128), program: text(128, 192) };
  throw new Damaged(`A frame that starts with ${frame.toString("hex", 0, 4) || "nothing"} is not part of RFC.`);
}

function describeMessage(message: Message, descriptions: FunctionDescription[]): DecodedFrame {
  const name = message.functionName;
  const attributes = Object.fromEntries(
    ATTRIBUTES.flatMap((key) => (message.text(TAG[key]) ? [[key, message.text(TAG[key]) ?? ""]] : [])),
  );
  if (name === undefined) return { ...describeReply(message, descriptions), attributes };
  const kind = message.bytes(TAG.password) ? "logon" : "request";
  const units = unitsIn(name, message).map(({ protocol, id, queues, calls }) => ({
    protocol,
    id,
    queues: [...queues],
    calls: calls.map((call) => describeCall(call.name, new Message(call.bytes), descriptions)),
  }));
  const content = units.length > 0 ? { function: name, units } : describeCall(name, message, descriptions);
  return { kind, ...content, wanted: [...message.wanted], attributes };
}

function describeReply(reply: Message, descriptions: FunctionDescription[]): DecodedFrame {
  const refusal = reply.isBeforeLogon && logonFailureIn(reply);
  if (refusal) return { kind: "error", error: { type: "logon", message: refusal.message } };
  const failure = failureIn(reply, reply.bytes(TAG.logonStatus) !== undefined);
  if (failure) {
    const type = failure instanceof AbapException ? "exception" : "system_failure";
    const abapMessage = failure.abapMessage ? { ...failure.abapMessage } : null;
    return { kind: "error", error: { type, key: failure.key, message: failure.message, abapMessage } };
  }
  const outputs = [...reply.values.keys(), ...reply.documents.keys(), ...reply.tables.keys()];
  const fits = (description: FunctionDescription): boolean =>
    outputs.every((output) => parametersOf(description, "reply").some(({ name }) => name === output));
  const description = outputs.length > 0 ? descriptions.find(fits) : undefined;
  return { kind: "reply", ...(description && { function: description.name }), ...describeValues(reply, description) };
}

function unitsIn(name: string, message: Message): PackedUnit[] {
  if (name === TRFC_SHIP.name) return unpackTrfc(readParameters(TRFC_SHIP, "request", message));
  return name === BGRFC_SHIP.name ? [unpackBgrfc(readParameters(BGRFC_SHIP, "request", message))] : [];
}

function describeCall(name: string, message: Message, descriptions: FunctionDescription[]): Record<string, Json> {
  const description = [...descriptions, ...SYSTEM_FUNCTIONS].find((each) => each.name === name);
  return { function: name, ...describeValues(message, description) };
}

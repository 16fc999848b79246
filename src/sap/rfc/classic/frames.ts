import { atLeast, Damaged, hex } from "./damage.ts";
import { Assembler, EMPTY, LOGON_MARK, piecesOf, uint32 } from "./fields.ts";
import type { Line } from "./line.ts";

/** After the greeting, each frame is a step of a CPI-C conversation, with a header of 80 bytes. */
export const STEP = {
  initialise: 0x01,
  deliver: 0x03,
  allocate: 0x05,
  sendAndWait: 0x07,
  send: 0x08,
  receive: 0x09,
  deallocate: 0x0b,
  namePartner: 0x0f,
  sendAndReceive: 0xcb,
  idle: 0xce,
  accept: 0xcf,
  stopListening: 0xd0,
  listen: 0xd1,
  done: 0xd2,
} as const;

export const HEADER = 80;
export const VERSION = 6;
/** Places in the header. */
export const AT = {
  step: 1,
  info: 30,
  vector: 31,
  returnCode: 32,
  reason: 36,
  conversation: 40,
  detail: 48,
  index: 78,
};
export const UNICODE = "4103";

/** A gateway hangs up on a frame with more data. */
const PIECE = 28_000;
/** After so many pieces the sender waits for the gateway. */
const PIECES_AT_ONCE = 21;
const ENDS_MESSAGE = 0x04;
const ENDED_NORMALLY = 18;
const BUFFER_SIZE = 0x8500;
const DATA_STEPS: readonly number[] = [STEP.deliver, STEP.sendAndWait, STEP.send, STEP.receive, STEP.sendAndReceive];

export interface Conversation {
  id: string;
  index: number;
  /** 2 between a client and a system, and 7 for a registered program. */
  protocol: 2 | 7;
}

/** Bytes by their offset. Text is written as it stands, one byte a character. */
export type Patches = Record<number, string | readonly number[] | Buffer>;

export function patched(bytes: Buffer, patches: Patches): Buffer {
  for (const [at, value] of Object.entries(patches))
    bytes.set(typeof value === "string" ? Buffer.from(value, "latin1") : value, Number(at));
  return bytes;
}

export function padded(text: string, length: number): string {
  return text.slice(0, length).padEnd(length);
}

export function header(step: number, { id, index, protocol }: Conversation, patches: Patches = {}): Buffer {
  const common = {
    0: [VERSION, step, protocol, 0, 0xff, 0xff],
    [AT.conversation]: id,
    76: [0xff, 0xff, index >> 8, index & 0xff],
  };
  return patched(patched(Buffer.alloc(HEADER), common), patches);
}

export function conversationOf(frame: Buffer, protocol: 2 | 7): Conversation {
  return { id: frame.toString("latin1", AT.conversation, AT.detail), index: frame.readUInt16BE(AT.index), protocol };
}

export function carriesData(frame: Buffer): boolean {
  return DATA_STEPS.includes(frame.readUInt8(AT.step)) && frame.length > HEADER;
}

/** Gateways and routers explain a refusal in a record of texts that starts with *ERR*. */
export function refusalIn(frame: Buffer): string | undefined {
  const start = frame.indexOf("*ERR*\0");
  return start < 0 ? undefined : frame.toString("latin1", start).split("\0")[2]?.trim();
}

/** The next step, with its header checked. */
export async function receiveStep(line: Line): Promise<Buffer> {
  for (;;) {
    const frame = await line.receive();
    if (frame[0] !== VERSION) throw new Damaged(refusalIn(frame) ?? "The partner does not speak RFC.");
    const code = atLeast(HEADER, frame, "A frame").readUInt32BE(AT.returnCode);
    if (code !== 0 && code !== ENDED_NORMALLY)
      throw new Damaged(
        refusalIn(frame) ?? `The gateway reports CPI-C code ${code}, ${frame.readUInt32BE(AT.reason)}.`,
      );
    if (frame[AT.step] !== STEP.idle || endsConversation(frame)) return frame;
  }
}

export async function expectStep(line: Line, step: number): Promise<Buffer> {
  const frame = await receiveStep(line);
  if (frame[AT.step] === step && frame.readUInt32BE(AT.returnCode) === 0) return frame;
  throw new Damaged(refusalIn(frame) ?? `Step ${hex(frame.readUInt8(AT.step), 2)} came in place of ${hex(step, 2)}.`);
}

function endsConversation(frame: Buffer): boolean {
  return frame[AT.step] === STEP.deallocate || frame.readUInt32BE(AT.returnCode) === ENDED_NORMALLY;
}

/** `message` is absent if the partner has ended the conversation without one. */
export async function receiveMessage(line: Line, limit?: number): Promise<{ message?: Buffer; hasEnded: boolean }> {
  const assembler = new Assembler(limit);
  for (;;) {
    const frame = await receiveStep(line);
    const hasEnded = endsConversation(frame);
    const data = carriesData(frame) ? frame.subarray(HEADER) : EMPTY;
    if (assembler.isEmpty && data.length === 0) {
      if (hasEnded) return { hasEnded };
      continue;
    }
    if (assembler.isEmpty && data.readUInt8() > 0x7f && data[0] !== LOGON_MARK[0] && data[0] !== 0xff)
      throw new Damaged(`The partner says: ${fromEbcdic(data)}`);
    if (frame[AT.step] === STEP.sendAndWait)
      line.send(header(STEP.sendAndWait, conversationOf(frame, 2), { 21: [2], [AT.info]: [1], 76: [0, 0] }));
    const message = assembler.add(data);
    if (message) return { message, hasEnded };
    if (hasEnded || data.length === 0 || frame.readUInt8(AT.vector) & ENDS_MESSAGE)
      throw new Damaged("The message ends before its last field.");
  }
}

/** A refusal below the level of RFC comes in EBCDIC. Its letters and digits are enough to read it. */
function fromEbcdic(bytes: Buffer): string {
  const rows = " abcdefghi, jklmnopqr,  stuvwxyz,, ABCDEFGHI, JKLMNOPQR,  STUVWXYZ,0123456789".split(",");
  const text = Array.from(bytes.subarray(0, 200), (byte) => rows[(byte >> 4) - 8]?.[byte & 15] ?? " ").join("");
  return text.replace(/ +/g, " ").trim();
}

/** Sends a message, and gives the turn to the partner. */
export async function sendAndHandOver(line: Line, conversation: Conversation, message: Buffer): Promise<void> {
  if (message.length <= PIECE) return line.send(singleFrame(conversation, message));
  await sendPieces(line, conversation, message);
  line.send(header(STEP.receive, conversation, { [AT.info]: [1], [AT.detail]: uint32(PIECE) }));
}

export function singleFrame(conversation: Conversation, message: Buffer): Buffer {
  const head = header(STEP.sendAndReceive, conversation, { 27: [8], [AT.info]: [5, 0x0c] });
  return Buffer.concat([head, message, uint32(message.length, BUFFER_SIZE)]);
}

export async function sendPieces(line: Line, conversation: Conversation, message: Buffer): Promise<void> {
  for (const [index, piece] of piecesOf(message, PIECE).entries()) {
    const waits = index > 0 && index % PIECES_AT_ONCE === 0;
    const patches = { [AT.info]: [waits ? 1 : 0], [AT.detail]: uint32(piece.length) };
    line.send(header(waits ? STEP.sendAndWait : STEP.send, conversation, patches), piece);
    if (waits) await expectStep(line, STEP.sendAndWait);
  }
}

/** Sends a message as a gateway passes it on. With `ends`, the conversation ends with it. */
export function relay(line: Line, conversation: Conversation, step: number, message: Buffer, ends = false): void {
  const pieces = piecesOf(message, PIECE);
  for (const [index, piece] of pieces.entries()) {
    const isLast = index === pieces.length - 1;
    const handsOver = isLast && !ends;
    const patches = {
      13: [1],
      16: [1],
      17: uint32(handsOver ? 500 : 0xffff_ffff),
      21: [2, 0, 0, 0, 1, 0, handsOver ? 8 : 0],
      [AT.info]: handsOver ? [5, 0x0c] : [1, 0x08],
      [AT.returnCode]: uint32(isLast && ends ? ENDED_NORMALLY : 0),
      [AT.detail]: uint32(PIECE, 2, piece.length, handsOver ? 1 : 0),
      69: UNICODE,
      76: [0, 0],
    };
    line.send(header(index === 0 ? step : STEP.receive, conversation, patches), piece);
  }
}

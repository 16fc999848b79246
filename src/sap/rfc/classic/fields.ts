import { Damaged, hex, LIMITS } from "./damage.ts";

/** A message is a chain of fields: a tag, a length, the value, and the tag again. */
export const TAG = {
  systemOfCaller: 0x0003,
  destination: 0x0006,
  address: 0x0007,
  host: 0x0008,
  callRelease: 0x000b,
  partnerType: 0x0011,
  release: 0x0012,
  kernel: 0x0013,
  codePage: 0x0016,
  serverAddress: 0x0018,
  format: 0x0101,
  function: 0x0102,
  protocol: 0x0103,
  capabilities: 0x0106,
  user: 0x0111,
  client: 0x0114,
  language: 0x0115,
  password: 0x0117,
  program: 0x0130,
  loggedOnUser: 0x0150,
  loggedOnClient: 0x0151,
  loggedOnLanguage: 0x0152,
  logonStatus: 0x0161,
  name: 0x0201,
  value: 0x0203,
  wanted: 0x0205,
  table: 0x0301,
  tableSize: 0x0302,
  row: 0x0303,
  shortenedRow: 0x0304,
  packedRows: 0x0305,
  packedRowsEnd: 0x0306,
  tableId: 0x0330,
  rowDeleted: 0x0332,
  rowEdited: 0x0333,
  editedRow: 0x0334,
  tableReplaced: 0x0335,
  exception: 0x0401,
  errorText: 0x0402,
  errorKey: 0x0403,
  messageText: 0x0404,
  /** Followed by the other three. */
  messageVariable: 0x0411,
  messageClass: 0x0415,
  messageType: 0x0416,
  messageNumber: 0x0417,
  returnCode: 0x0420,
  systemId: 0x0450,
  systemNumber: 0x0452,
  serverHost: 0x0453,
  reply: 0x0500,
  logon: 0x0501,
  request: 0x0502,
  success: 0x0503,
  submitsUnit: 0x0504,
  parameters: 0x0512,
  confirmsUnit: 0x0513,
  session: 0x0514,
  contextWasReset: 0x0523,
  duration: 0x0667,
  xmlBracket: 0x3c02,
  xml: 0x3c05,
  fastSerializer: 0x5001,
  end: 0xffff,
} as const;

export const EMPTY: Buffer = Buffer.alloc(0);

/** "RFC000000000" in EBCDIC, before the fields of a logon. */
export const LOGON_MARK: Buffer = Buffer.from("d9c6c3f0f0f0f0f0f0f0f0f0", "hex");

/** In place of a length, says that one of four bytes follows. */
const LONG = 0xffff;

export function field(tag: number, value: Uint8Array = EMPTY): Buffer {
  const head = value.length < LONG ? 4 : 8;
  const bytes = Buffer.allocUnsafe(head + value.length + 2);
  bytes.writeUInt16BE(tag);
  bytes.writeUInt16BE(Math.min(value.length, LONG), 2);
  if (head === 8) bytes.writeUInt32BE(value.length, 4);
  bytes.set(value, head);
  bytes.writeUInt16BE(tag, head + value.length);
  return bytes;
}

export function textField(tag: number, text: string): Buffer {
  return field(tag, Buffer.from(text, "utf16le"));
}

export function uint32(...numbers: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(numbers.length * 4);
  for (const [index, number] of numbers.entries()) bytes.writeUInt32BE(number, index * 4);
  return bytes;
}

export function joinFields(fields: readonly Buffer[]): Buffer {
  return Buffer.concat([...fields, field(TAG.end)]);
}

export function piecesOf(bytes: Buffer, size: number): Buffer[] {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) => bytes.subarray(n * size, (n + 1) * size));
}

type Visitor = (tag: number, value: Buffer) => void;

/** Goes through the whole fields from `start`, and says where it stopped and whether that was the message's end. */
function walk(bytes: Buffer, start: number, visit?: Visitor): { at: number; ended: boolean } {
  let at = start === 0 && bytes[0] === LOGON_MARK[0] ? LOGON_MARK.length : start;
  while (at + 6 <= bytes.length) {
    const tag = bytes.readUInt16BE(at);
    const isLong = bytes.readUInt16BE(at + 2) === LONG;
    if (isLong && at + 8 > bytes.length) break;
    const length = isLong ? bytes.readUInt32BE(at + 4) : bytes.readUInt16BE(at + 2);
    if (length > LIMITS.message) throw new Damaged(`The field ${hex(tag)} at byte ${at} claims ${length} bytes.`);
    const end = at + (isLong ? 8 : 4) + length;
    if (end + 2 > bytes.length) break;
    if (bytes.readUInt16BE(end) !== tag) throw new Damaged(`The field ${hex(tag)} at byte ${at} is not closed.`);
    if (tag === TAG.end) return { at: end + 2, ended: true };
    visit?.(tag, bytes.subarray(end - length, end));
    at = end + 2;
  }
  return { at, ended: false };
}

export function forEachField(bytes: Buffer, visit: Visitor): void {
  const { at, ended } = walk(bytes, 0, visit);
  if (!ended) throw new Damaged(`The message is cut off after byte ${Math.min(at, bytes.length)}.`);
}

/** Joins the frames of one message. Only its last field says reliably that it is whole. */
export class Assembler {
  #bytes = EMPTY;
  #length = 0;
  #walked = 0;

  constructor(private readonly limit = LIMITS.message) {}

  get isEmpty(): boolean {
    return this.#length === 0;
  }

  /** Gives the message once this piece has completed it. */
  add(piece: Buffer): Buffer | undefined {
    const length = this.#length + piece.length;
    if (length > this.limit) throw new Damaged(`The message is longer than ${this.limit} bytes.`);
    if (length > this.#bytes.length) {
      const larger = Buffer.allocUnsafe(Math.min(Math.max(length, this.#length * 2), this.limit));
      this.#bytes.copy(larger, 0, 0, this.#length);
      this.#bytes = larger;
    }
    piece.copy(this.#bytes, this.#length);
    this.#length = length;
    const { at, ended } = walk(this.#bytes.subarray(0, length), this.#walked);
    this.#walked = at;
    return ended ? this.#bytes.subarray(0, at) : undefined;
  }
}

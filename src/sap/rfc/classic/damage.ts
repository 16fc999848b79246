import { Problem } from "../../../base/problem.ts";

/** Every length on the wire is the partner's word, so each has a bound. */
export const LIMITS = {
  frame: 1024 * 1024,
  /** For a message as it travels, and again for all its tables once they are unpacked. */
  message: 256 * 1024 * 1024,
  /** Fields and XML elements in a message. Each costs memory, however short it is. */
  parts: 5_000_000,
  nesting: 32,
};

/** Bytes that are not what the protocol allows. The stream cannot be trusted after them. */
export class Damaged extends Problem {
  override readonly name = "Damaged";

  constructor(message: string, options?: ErrorOptions) {
    super("invalid_payload", message, options);
  }
}

export function hex(number: number, digits = 4): string {
  return `0x${number.toString(16).padStart(digits, "0").toUpperCase()}`;
}

/** For reading at fixed places. */
export function atLeast(length: number, bytes: Buffer, what: string): Buffer {
  if (bytes.length < length) throw new Damaged(`${what} has ${bytes.length} bytes, and needs ${length}.`);
  return bytes;
}

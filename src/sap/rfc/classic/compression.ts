import { inflateRawSync } from "node:zlib";
import { atLeast, Damaged, hex } from "./damage.ts";

// SAP's LZH is DEFLATE behind a header of eight bytes and two to five idle bits, and without stored blocks.
const LZH = 0x12;
const MAGIC = 0x1f9d;
const HEADER = 8;
const LONGEST_MATCH = 258;

export function decompress(packed: Buffer, limit: number): Buffer {
  const length = atLeast(HEADER + 1, packed, "A compressed block").readUInt32LE(0);
  if (packed.readUInt16BE(5) !== MAGIC || packed[4] !== LZH)
    throw new Damaged(`A block is compressed by the method ${hex(packed.readUInt8(4), 2)}. Only LZH is supported.`);
  if (length > limit) throw new Damaged(`A compressed block claims ${length} bytes, where at most ${limit} fit.`);
  const idle = 2 + (packed.readUInt8(HEADER) & 3);
  const stream = packed.subarray(HEADER).map((byte, at, all) => (byte | ((all[at + 1] ?? 0) << 8)) >> idle);
  try {
    const plain = inflateRawSync(stream, { maxOutputLength: length || 1 });
    if (plain.length === length) return plain;
  } catch (cause) {
    throw new Damaged(`A compressed block does not unpack to its ${length} bytes.`, { cause });
  }
  throw new Damaged(`A compressed block unpacks to fewer than its ${length} bytes.`);
}

/**
 * zlib cannot be kept from writing stored blocks, so this writes one block with DEFLATE's fixed codes. It shortens only
 * runs of one character, which is most of what blank-padded fields hold.
 */
export function compress(plain: Buffer): Buffer {
  const packed = Buffer.alloc(HEADER + 3 + Math.ceil((plain.length * 9) / 8));
  packed.writeUInt32LE(plain.length);
  packed.set([LZH, MAGIC >> 8, MAGIC & 0xff, 2], 4);
  let position = HEADER * 8 + 2;
  const putBit = (bit: number): void => {
    const at = Math.floor(position / 8);
    packed[at] = (packed[at] ?? 0) | ((bit & 1) << (position++ % 8));
  };
  const putNumber = (number: number, bits: number): void => {
    for (let bit = 0; bit < bits; bit++) putBit(number >> bit);
  };
  const putCode = (code: number, bits: number): void => {
    for (let bit = bits - 1; bit >= 0; bit--) putBit(code >> bit);
  };
  const putSymbol = (symbol: number): void => {
    if (symbol < 144) putCode(0x30 + symbol, 8);
    else if (symbol < 256) putCode(0x100 + symbol, 9);
    else if (symbol < 280) putCode(symbol - 256, 7);
    else putCode(symbol - 88, 8);
  };

  putNumber(0b011, 3); // The last block, with fixed codes.
  for (let at = 0; at < plain.length; ) {
    let run = 0;
    while (at >= 2 && run < LONGEST_MATCH && at + run < plain.length && plain[at + run] === plain[at + run - 2]) run++;
    if (run < 3) {
      putSymbol(plain.readUInt8(at++));
      continue;
    }
    const extra = run === LONGEST_MATCH ? 0 : Math.max(29 - Math.clz32(run - 3), 0);
    putSymbol(run === LONGEST_MATCH ? 285 : 257 + 4 * extra + ((run - 3) >> extra));
    putNumber(run - 3, extra);
    putCode(1, 5); // Two bytes back.
    at += run;
  }
  putSymbol(256);
  return packed.subarray(0, Math.ceil(position / 8));
}

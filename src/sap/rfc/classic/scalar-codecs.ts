import { scalarNormaliser, toBytes } from "../../abap/scalars.ts";
import type { AbapValue, ScalarType } from "../../abap/types.ts";
import { Damaged } from "./damage.ts";
import { decodeDecfloat, encodeDecfloat } from "./decfloat.ts";
import { stampOf, ticksOf } from "./utclong.ts";

/** A type of fixed width, as it lies in ABAP's memory. */
export interface Codec {
  /** The bytes of its initial value, and so its width. */
  initial: Buffer;
  alignment: number;
  /** Checks the value, and writes it over the initial one. */
  write(bytes: Buffer, at: number, value: unknown): void;
  /** `text` is all of `bytes` read as UTF-16, since one conversion a row is far cheaper than one a field. */
  read(bytes: Buffer, text: string, at: number): AbapValue;
}

const BLANK = 32;
const ZERO = 48;

// A value that is plainly in order skips its normaliser, which would cost more than all the rest. Others go through it.
const PLAIN_DATE = /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])$/;
const PLAIN_TIME = /^(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d$/;
const DIGITS = /^\d*$/;

export function scalarCodec(type: ScalarType): Codec {
  const normalise = scalarNormaliser(type);
  const toText = (value: unknown): string => String(normalise(value) ?? "");
  const plainOr = (plain: RegExp, value: unknown): string =>
    typeof value === "string" && plain.test(value) ? value : toText(value);
  switch (type.kind) {
    case "char":
      return characters(type.length, " ", {
        write: (bytes, at, value) =>
          writeText(bytes, at, typeof value === "string" && value.length <= type.length ? value : toText(value)),
        read: (_, text, at) => trimmed(text, at >> 1, type.length),
      });
    case "numc":
      return characters(type.length, "0", {
        write(bytes, at, value) {
          const digits =
            typeof value === "string" && value.length <= type.length ? plainOr(DIGITS, value) : toText(value);
          writeText(bytes, at + (type.length - digits.length) * 2, digits);
        },
        read: (_, text, at) => trimmed(text, at >> 1, type.length) || "0".repeat(type.length),
      });
    case "date":
      return characters(8, "0", {
        write: (bytes, at, value) => writeDigits(bytes, at, plainOr(PLAIN_DATE, value)),
        read: (_, text, at) => readDate(trimmed(text, at >> 1, 8)),
      });
    case "time":
      return characters(6, "0", {
        write: (bytes, at, value) => writeDigits(bytes, at, plainOr(PLAIN_TIME, value)),
        read: (_, text, at) => readTime(trimmed(text, at >> 1, 6)),
      });
    case "packed":
      return packed(type.length, type.decimals, toText);
    case "bytes":
      return {
        initial: Buffer.alloc(type.length),
        alignment: 1,
        write: (bytes, at, value) => bytes.set(toBytes(normalise(value)), at),
        read: (bytes, _, at) => new Uint8Array(bytes.subarray(at, at + type.length)),
      };
    case "int1":
      return number(1, {
        write: (bytes, at, value) => bytes.writeUInt8(Number(normalise(value)), at),
        read: (bytes, _, at) => bytes.readUInt8(at),
      });
    case "int2":
      return number(2, {
        write: (bytes, at, value) => bytes.writeInt16LE(Number(normalise(value)), at),
        read: (bytes, _, at) => bytes.readInt16LE(at),
      });
    case "int4":
      return number(4, {
        write: (bytes, at, value) => bytes.writeInt32LE(Number(normalise(value)), at),
        read: (bytes, _, at) => bytes.readInt32LE(at),
      });
    case "int8":
      return number(8, {
        write: (bytes, at, value) => bytes.writeBigInt64LE(BigInt(toText(value)), at),
        read: (bytes, _, at) => String(bytes.readBigInt64LE(at)),
      });
    case "float":
      return number(8, {
        write: (bytes, at, value) => bytes.writeDoubleLE(Number(normalise(value)), at),
        read: (bytes, _, at) => bytes.readDoubleLE(at),
      });
    case "utclong":
      return number(8, {
        write: (bytes, at, value) => bytes.writeBigInt64LE(ticksOf(toText(value) || null), at),
        read: (bytes, _, at) => stampOf(bytes.readBigInt64LE(at)),
      });
    case "decfloat16":
    case "decfloat34": {
      const { kind } = type;
      const initial = encodeDecfloat(kind, "0");
      return {
        initial,
        alignment: initial.length,
        write: (bytes, at, value) => bytes.set(encodeDecfloat(kind, toText(value)), at),
        read: (bytes, _, at) => decodeDecfloat(kind, bytes.subarray(at, at + initial.length)),
      };
    }
    default:
      throw new TypeError(`A ${type.kind} has no fixed width.`);
  }
}

type Access = Pick<Codec, "write" | "read">;

function characters(length: number, filler: string, { write, read }: Access): Codec {
  return { initial: Buffer.from(filler.repeat(length), "utf16le"), alignment: 2, write, read };
}

function number(width: number, { write, read }: Access): Codec {
  return { initial: Buffer.alloc(width), alignment: width, write, read };
}

function writeText(bytes: Buffer, start: number, text: string): void {
  for (let index = 0, at = start; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    bytes[at++] = unit;
    bytes[at++] = unit >> 8;
  }
}

function writeDigits(bytes: Buffer, start: number, text: string): void {
  for (let index = 0, at = start; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit < ZERO || unit > ZERO + 9) continue;
    bytes[at] = unit;
    at += 2;
  }
}

function trimmed(text: string, start: number, length: number): string {
  let end = start + length;
  while (end > start && text.charCodeAt(end - 1) === BLANK) end--;
  return text.slice(start, end);
}

/** ABAP lets any characters into a date or a time. They are passed on as they are. */
function readDate(text: string): string | null {
  if (text === "" || text === "00000000") return null;
  return text.length === 8 ? `${text.slice(0, 4)}-${text.slice(4, 6)}-${text.slice(6)}` : text;
}

function readTime(text: string): string {
  return text.length === 6 ? `${text.slice(0, 2)}:${text.slice(2, 4)}:${text.slice(4)}` : text || "00:00:00";
}

/** Two digits a byte, and the sign in the last half byte. */
function packed(length: number, decimals: number, toText: (value: unknown) => string): Codec {
  const width = (length >> 1) + 1;
  const whole = length > decimals ? `\\d{1,${length - decimals}}` : "0";
  const plain = new RegExp(`^(?:-(?=.*[1-9]))?${whole}${decimals > 0 ? `(?:\\.\\d{1,${decimals}})?` : ""}$`);
  const initial = Buffer.alloc(width);
  initial[width - 1] = 0xc;
  return {
    initial,
    alignment: 1,
    write(bytes, at, value) {
      const given = typeof value === "number" && Math.abs(value) < 1e15 ? String(value) : value;
      const text = typeof given === "string" && plain.test(given) ? given : toText(value);
      const point = text.indexOf(".");
      // Counts half bytes from the end, where the sign is number 0.
      let place = 1 + decimals - (point < 0 ? 0 : text.length - point - 1);
      if (text.startsWith("-")) bytes[at + width - 1] = 0xd;
      for (let index = text.length - 1; index >= 0 && place < width * 2; index--) {
        const digit = text.charCodeAt(index) - ZERO;
        if (digit < 0) continue;
        const byte = at + width - 1 - (place >> 1);
        bytes[byte] = (bytes[byte] ?? 0) | (place++ & 1 ? digit << 4 : digit);
      }
    },
    read(bytes, _, at) {
      let digits = "";
      for (let half = 0; half < width * 2 - 1; half++) {
        const digit = ((bytes[at + (half >> 1)] ?? 0) >> (half & 1 ? 0 : 4)) & 15;
        if (digit > 9) throw notPacked(bytes, at, width);
        if (digit > 0 || digits !== "") digits += digit;
      }
      const sign = (bytes[at + width - 1] ?? 0) & 15;
      if (sign < 10 && digits !== "") throw notPacked(bytes, at, width);
      const minus = digits !== "" && (sign === 0xd || sign === 0xb) ? "-" : "";
      digits = digits.padStart(decimals + 1, "0");
      return decimals === 0 ? minus + digits : `${minus}${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
    },
  };
}

function notPacked(bytes: Buffer, at: number, width: number): Damaged {
  return new Damaged(`The bytes ${bytes.toString("hex", at, at + width)} are not a packed number.`);
}

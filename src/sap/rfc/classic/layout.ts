import type { AbapRecord, AbapType, AbapValue, Field, StructureType } from "../../abap/types.ts";
import { within } from "../../abap/value-error.ts";
import { normaliser } from "../../abap/values.ts";
import { Damaged, LIMITS } from "./damage.ts";
import { type Codec, scalarCodec } from "./scalar-codecs.ts";

/** A field that does not simply follow the one before, as after the gap that an include can leave. */
export interface PlacedField extends Field {
  offset?: number;
}

/** A structure that travels without the padding at its end. */
export interface CutStructure extends StructureType {
  width?: number;
}

/** In a structure, a string or a table is a reference. */
const REFERENCE = { width: 8, alignment: 4 };

const codecs = new WeakMap<AbapType, Codec>();

export function isFlat(type: AbapType): boolean {
  if (type.kind === "structure") return type.fields.every((field) => isFlat(field.type));
  return type.kind !== "table" && type.kind !== "string" && type.kind !== "xstring";
}

export function sizeOf(type: AbapType): { width: number; alignment: number } {
  if (type.kind === "structure") return layOut(type.fields);
  if (!isFlat(type)) return REFERENCE;
  const { initial, alignment } = codecOf(type);
  return { width: initial.length, alignment };
}

/** Each field starts at a multiple of its alignment, and the whole ends at one of the largest. */
export function layOut(fields: readonly PlacedField[]) {
  const roundUp = (bytes: number, step: number): number => Math.ceil(bytes / step) * step;
  let [end, alignment] = [0, 1];
  const placed = fields.map((field) => {
    const size = sizeOf(field.type);
    const offset = field.offset ?? roundUp(end, size.alignment);
    end = Math.max(end, offset + size.width);
    alignment = Math.max(alignment, size.alignment);
    return { ...field, offset, width: size.width };
  });
  return { placed, alignment, width: roundUp(end, alignment) };
}

/** Rows may come shorter than their type, and grow to it when they are read. */
export function bounded<Row>(rows: Row[], type: AbapType): Row[] {
  if (rows.length < 2 || rows.length * sizeOf(type).width <= LIMITS.message) return rows;
  throw new Damaged(`Its ${rows.length} rows would unpack to more than ${LIMITS.message} bytes.`);
}

/** For a flat type. */
export function codecOf(type: AbapType): Codec {
  let codec = codecs.get(type);
  if (!codec) {
    if (type.kind === "table") throw new TypeError("A table has no fixed width.");
    codec = type.kind === "structure" ? structureCodec(type) : scalarCodec(type);
    codecs.set(type, codec);
  }
  return codec;
}

export function encodeFlat(type: AbapType, value: unknown): Buffer {
  const codec = codecOf(type);
  const bytes = Buffer.from(codec.initial);
  codec.write(bytes, 0, value);
  return bytes;
}

/** Structures grow at their end between releases. So extra bytes are passed over, and missing ones are initial. */
export function decodeFlat({ initial, read }: Codec, given: Buffer): AbapValue {
  const bytes = given.length < initial.length ? Buffer.concat([given, initial.subarray(given.length)]) : given;
  return read(bytes, bytes.toString("utf16le"), 0);
}

function structureCodec(type: CutStructure): Codec {
  const { placed, width, alignment } = layOut(type.fields);
  const fields = placed.map(({ name, offset, type }) => ({ name, offset, codec: codecOf(type) }));
  const byName = new Map(fields.map((field) => [field.name, field]));
  const initial = Buffer.alloc(type.width ?? width);
  for (const { offset, codec } of fields) initial.set(codec.initial, offset);
  // Copies of one object share its shape, which keeps rows small and quick to fill.
  const shape: AbapRecord = JSON.parse(JSON.stringify(Object.fromEntries(fields.map(({ name }) => [name, null]))));

  /** False if a name is not spelled as the dictionary has it. */
  function writeFields(bytes: Buffer, at: number, record: AbapRecord): boolean {
    for (const name in record) {
      const field = byName.get(name);
      if (!field) return false;
      try {
        field.codec.write(bytes, at + field.offset, record[name]);
      } catch (error) {
        throw within(name, error);
      }
    }
    return true;
  }

  return {
    initial,
    alignment,
    write(bytes, at, value) {
      if (value?.constructor === Object && writeFields(bytes, at, value as AbapRecord)) return;
      bytes.set(initial, at);
      writeFields(bytes, at, normaliser(type)(value) as AbapRecord);
    },
    read(bytes, text, at) {
      const record = { ...shape };
      for (const { name, offset, codec } of fields) record[name] = codec.read(bytes, text, at + offset);
      return record;
    },
  };
}

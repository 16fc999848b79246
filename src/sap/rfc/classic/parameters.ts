import { isRecord } from "../../../base/collections.ts";
import { withoutTrailing } from "../../abap/decimal.ts";
import { toBytes, toText, unfit } from "../../abap/scalars.ts";
import type { AbapRecord, AbapType, AbapValue, FunctionDescription, Parameter } from "../../abap/types.ts";
import { at, within } from "../../abap/value-error.ts";
import { initialValue, normaliseParameters, parametersOf, type Side } from "../../abap/values.ts";
import { compress } from "./compression.ts";
import { Damaged } from "./damage.ts";
import { checkString, readXml, writeXml } from "./deep-xml.ts";
import { field, piecesOf, TAG, textField, uint32 } from "./fields.ts";
import { bounded, codecOf, decodeFlat, encodeFlat, isFlat } from "./layout.ts";
import type { Message } from "./message.ts";

export interface WriteOptions {
  /** Numbers the tables, so that the reply need hold only their changes. */
  tableIds?: boolean;
  /** Compresses large tables, as a system does in its replies. */
  compress?: boolean;
}

const XML_PIECE = 16_384;
const PACKED = { from: 8193, piece: 250, mark: 0x7b0200ea };

/** Checks the values, and gives the fields of those that are there. */
export function writeParameters(
  description: FunctionDescription,
  side: Side,
  given: unknown,
  options: WriteOptions = {},
): Buffer[] {
  const parameters = parametersOf(description, side);
  const isSpelledRight = isRecord(given) && Object.keys(given).every((key) => parameters.some((p) => p.name === key));
  const values = isSpelledRight ? given : normaliseParameters(description, side, given);
  let tables = 0;
  return parameters.flatMap(({ name, type, direction }) =>
    at(name, () => {
      const value = values[name];
      if (value === undefined) return [];
      if (direction === "tables" && type.kind === "table" && isFlat(type.row)) {
        if (value !== null && !Array.isArray(value)) throw unfit(value, "a list of rows");
        const id = options.tableIds ? [field(TAG.tableId, uint32(++tables))] : [];
        return [textField(TAG.table, name), ...id, ...writeRows(type.row, value ?? [], options)];
      }
      const bytes = writeValue(type, value);
      if (bytes) return [textField(TAG.name, name), field(TAG.value, bytes)];
      const xml = piecesOf(Buffer.from(writeXml(name, type, value)), XML_PIECE).map((piece) => field(TAG.xml, piece));
      return [field(TAG.xmlBracket), ...xml, field(TAG.xmlBracket)];
    }),
  );
}

/** Undefined for what travels as XML. */
function writeValue(type: AbapType, value: unknown): Uint8Array | undefined {
  if (type.kind === "string") return Buffer.from(`${checkString(toText(value))}\0`);
  if (type.kind === "xstring") return toBytes(value);
  return isFlat(type) ? encodeFlat(type, value) : undefined;
}

function writeRows(type: AbapType, rows: unknown[], options: WriteOptions): Buffer[] {
  const { initial, write } = codecOf(type);
  const isPacked = options.compress && initial.length * rows.length >= PACKED.from;
  const blank = isPacked ? initial : field(TAG.row, initial);
  const start = isPacked ? 0 : blank.length - initial.length - 2;
  const bytes = Buffer.allocUnsafe(blank.length * rows.length).fill(blank);
  for (let index = 0; index < rows.length; index++) {
    try {
      write(bytes, index * blank.length + start, rows[index]);
    } catch (error) {
      throw within(index, error);
    }
  }
  return [field(TAG.tableSize, uint32(initial.length, rows.length)), isPacked ? packRows(bytes) : bytes];
}

function packRows(rows: Buffer): Buffer {
  const block = compress(rows);
  const padded = Math.ceil((block.length + 8) / PACKED.piece) * PACKED.piece;
  const pieces = piecesOf(Buffer.concat([uint32(PACKED.mark, block.length), block], padded), PACKED.piece);
  return Buffer.concat([...pieces.map((piece) => field(TAG.packedRows, piece)), field(TAG.packedRowsEnd)]);
}

/** Every parameter of this side. One that the message lacks is initial. */
export function readParameters(description: FunctionDescription, side: Side, message: Message): AbapRecord {
  return Object.fromEntries(
    parametersOf(description, side).map((parameter) => {
      const value = readParameter(parameter, message);
      return [parameter.name, value === undefined ? initialValue(parameter.type) : value];
    }),
  );
}

export function readParameter({ name, type }: Parameter, message: Message): AbapValue | undefined {
  const [document, rows, bytes] = [message.documents.get(name), message.tables.get(name), message.values.get(name)];
  try {
    if (document) return readXml(type, document);
    if (!rows) return bytes && readValue(type, bytes);
    if (type.kind !== "table" || !isFlat(type.row)) throw new Damaged("It came as a flat table, unlike its type.");
    const codec = codecOf(type.row);
    return bounded(rows, type.row).map((row) => decodeFlat(codec, row));
  } catch (error) {
    throw error instanceof Damaged ? new Damaged(`${name}: ${error.message}`) : error;
  }
}

/** ABAP sends a variable as it is declared in the calling program, so text can have any length. */
function readValue(type: AbapType, bytes: Buffer): AbapValue {
  if (type.kind === "char") return withoutTrailing(" ", bytes.toString("utf16le"));
  if (type.kind === "numc") return (bytes.toString("utf16le").trim() || "0").padStart(type.length, "0");
  if (type.kind === "string") return withoutTrailing("\0", bytes.toString());
  if (type.kind === "xstring" || type.kind === "bytes") return new Uint8Array(bytes);
  const codec = isFlat(type) ? codecOf(type) : undefined;
  if (codec && (type.kind === "structure" || bytes.length === codec.initial.length)) return decodeFlat(codec, bytes);
  throw new Damaged(`Its ${bytes.length} bytes do not fit its type, ${type.kind}.`);
}

import { Problem } from "../../../base/problem.ts";
import type { AbapRecord, AbapType, FunctionDescription, Parameter, StructureType } from "../../abap/types.ts";
import { LIMITS } from "./damage.ts";
import {
  DEEP_STRUCTURE,
  DIRECTIONS,
  EXCEPTION_CLASS,
  type FieldRow,
  GET_FIELDS,
  GET_INTERFACE,
  type InterfaceRow,
  TEXT_LETTERS,
  TYPE_CODES,
} from "./dictionary.ts";
import { isFlat, layOut, type PlacedField } from "./layout.ts";

export type Call = (description: FunctionDescription, input: AbapRecord) => Promise<AbapRecord>;

/** A type as a parameter's or a field's row gives it. */
interface Reference {
  kind: AbapType["kind"];
  typeName: string;
  bytes: number;
  decimals: number;
  digits?: number;
}

const KINDS = Object.keys(TYPE_CODES) as AbapType["kind"][];
/** ABAP's longest flat field. */
const MOST_BYTES = 524_287;

/** Looks a function up with plain calls, on any route. */
export async function describeFunction(call: Call, name: string): Promise<FunctionDescription> {
  // Sources differ on what a length counts without this flag, and agree on what it counts with it.
  const rows = (await call(GET_INTERFACE, { FUNCNAME: name, NONE_UNICODE_LENGTH: "X" })).PARAMS as InterfaceRow[];
  const types = new TypeLookup(call);
  const parameters: Parameter[] = [];
  for (const row of rows) {
    const direction = (Object.keys(DIRECTIONS) as Parameter["direction"][]).find(
      (each) => DIRECTIONS[each] === row.PARAMCLASS,
    );
    if (!direction) continue;
    const kind = kindOf(`${name}'s ${row.PARAMETER}`, row.EXID || TYPE_CODES.structure.letter);
    const bytes = row.INTLENGTH * (TEXT_LETTERS.includes(row.EXID) ? 2 : 1);
    const found =
      row.FIELDNAME && (kind === "structure" || kind === "table")
        ? await types.ofComponent(row.TABNAME, row.FIELDNAME)
        : await types.resolve({ kind, typeName: row.TABNAME, bytes, decimals: row.DECIMALS }, 0);
    // A TABLES parameter is listed with the type of its rows.
    const isRow = direction === "tables" && found.kind !== "table";
    const type: AbapType = isRow ? { kind: "table", name: row.TABNAME, row: found } : found;
    parameters.push({ name: row.PARAMETER, type, direction, optional: row.OPTIONAL === "X", ...text(row.PARAMTEXT) });
  }
  const exceptions = rows.filter((row) => row.PARAMCLASS === EXCEPTION_CLASS).map((row) => row.PARAMETER);
  return { name, parameters, exceptions };
}

function text(description: string): { description?: string } {
  return description ? { description } : {};
}

function kindOf(place: string, letter: string, name?: string): AbapType["kind"] {
  const kind =
    KINDS.find((each) => TYPE_CODES[each].name === name) ??
    KINDS.find((each) => TYPE_CODES[each].letter === (letter === DEEP_STRUCTURE ? "u" : letter));
  if (kind) return kind;
  throw new Problem("invalid_value", `${place} has the type "${name || letter}", which RFC cannot carry.`);
}

function referenceIn(row: FieldRow, owner: string): Reference {
  return {
    kind: kindOf(`${owner}-${row.FIELDNAME}`, row.INTTYPE, row.DATATYPE),
    typeName: row.ROLLNAME,
    bytes: Number(row.INTLEN),
    decimals: Number(row.DECIMALS),
    digits: Number(row.LENG),
  };
}

/** Asks once for each type of a function. */
class TypeLookup {
  readonly #known = new Map<string, AbapType>();

  constructor(private readonly call: Call) {}

  async resolve({ kind, typeName, bytes, decimals, digits = 0 }: Reference, depth: number): Promise<AbapType> {
    if (kind === "structure" || kind === "table") return this.#named(typeName, depth);
    if (!(bytes >= 0 && bytes <= MOST_BYTES && decimals >= 0 && decimals < 100))
      throw new Problem("invalid_value", `The dictionary gives ${typeName} ${bytes} bytes and ${decimals} decimals.`);
    if (kind === "char" || kind === "numc") return { kind, length: bytes >> 1 };
    if (kind === "bytes") return { kind, length: bytes };
    if (kind === "packed")
      return { kind, length: (digits >> 1) + 1 === bytes && digits ? digits : bytes * 2 - 1, decimals };
    return { kind };
  }

  async ofComponent(owner: string, name: string): Promise<AbapType> {
    const type = await this.#named(owner, 0);
    const component = type.kind === "structure" ? type.fields.find((field) => field.name === name) : undefined;
    if (component) return component.type;
    throw new Problem("not_found", `The dictionary has no field ${owner}-${name}.`);
  }

  async #named(name: string, depth: number): Promise<AbapType> {
    if (depth > LIMITS.nesting) throw new Problem("invalid_value", `The type ${name} is nested too deeply.`);
    const known = this.#known.get(name);
    if (known) return known;
    const answer = await this.call(GET_FIELDS, { ALL_TYPES: "X", TABNAME: name });
    const type: AbapType =
      answer.DDOBJTYPE === "TTYP"
        ? { kind: "table", name, row: await this.resolve(referenceIn(answer.DFIES_WA as FieldRow, name), depth + 1) }
        : await this.#structure(name, answer.DFIES_TAB as FieldRow[], 0, depth);
    this.#known.set(name, type);
    return type;
  }

  /** A substructure's row is followed by those of its own fields, which lie within its bytes. */
  async #structure(name: string, rows: FieldRow[], base: number, depth: number): Promise<StructureType> {
    if (rows.length === 0) throw new Problem("not_found", `The dictionary has no fields for ${name}.`);
    const fields: PlacedField[] = [];
    const offsets: number[] = [];
    let covered = 0;
    for (const [index, row] of rows.entries()) {
      const offset = Number(row.OFFSET);
      if (offset < covered || row.FIELDNAME.startsWith(".")) continue;
      const reference = referenceIn(row, name);
      covered = offset + reference.bytes;
      const end = covered;
      const inner = reference.kind === "structure" ? rows.slice(index + 1).filter((r) => Number(r.OFFSET) < end) : [];
      const type =
        inner.length > 0 && depth < LIMITS.nesting
          ? await this.#structure(reference.typeName, inner, offset, depth + 1)
          : await this.resolve(reference, depth + 1);
      fields.push({ name: row.FIELDNAME, type, ...text(row.FIELDTEXT) });
      offsets.push(offset - base);
    }
    const type: StructureType = { kind: "structure", name, fields };
    const hasGaps = isFlat(type) && layOut(fields).placed.some((field, index) => field.offset !== offsets[index]);
    if (hasGaps) for (const [index, field] of fields.entries()) field.offset = offsets[index];
    return type;
  }
}

import type { AbapRecord, AbapType, Field, FunctionDescription, Parameter } from "../../abap/types.ts";
import { AbapException } from "../../errors.ts";
import {
  DEEP_STRUCTURE,
  DIRECTIONS,
  EXCEPTION_CLASS,
  GET_FIELDS,
  GET_INTERFACE,
  TEXT_LETTERS,
  TYPE_CODES,
} from "./dictionary.ts";
import { uint32 } from "./fields.ts";
import { isFlat, layOut, sizeOf } from "./layout.ts";
import type { RfcFunction } from "./responder.ts";
import { char, raw, signature, structure } from "./signatures.ts";

/** Other clients ask for more than ours does. */
const FULL_GET_INTERFACE = extended(GET_INTERFACE, {
  export: { REMOTE_BASXML_SUPPORTED: char(1), REMOTE_CALL: char(1), UPDATE_TASK: char(1) },
  tables: { RESUMABLE_EXCEPTIONS: char(31) },
});
const FULL_GET_FIELDS = extended(GET_FIELDS, {
  export: {
    X030L_WA: structure("X030L", {
      TABNAME: char(30),
      FLDCNT: [raw(2), 162],
      TABLEN: raw(4),
      TABTYPE: [char(1), 172],
      UNICODELG: [raw(1), 248],
    }),
  },
});

function extended(known: FunctionDescription, more: Parameters<typeof signature>[1]): FunctionDescription {
  return { ...known, parameters: [...signature(known.name, more).parameters, ...known.parameters] };
}

/** A system's side of a look-up: the two functions that describe the given ones. */
export function dictionaryFunctions<State>(descriptions: FunctionDescription[]): RfcFunction<State>[] {
  const types = new Map<string, AbapType>();
  const names = new Map<AbapType, string>();

  /** Types without a name, or with another's, get one of their own. */
  function nameOf(type: AbapType): string {
    if (type.kind !== "structure" && type.kind !== "table") return "";
    let name = names.get(type);
    if (name === undefined) {
      const other = types.get(type.name);
      const isFree = /^.{1,30}$/.test(type.name) && (!other || JSON.stringify(other) === JSON.stringify(type));
      name = isFree ? type.name : `ZTYPE${names.size}`;
      names.set(type, name);
      types.set(name, type);
      for (const inner of type.kind === "table" ? [type.row] : type.fields.map((field) => field.type)) nameOf(inner);
    }
    return name;
  }

  function interfaceRow({ name, type: given, direction, optional, description = "" }: Parameter): AbapRecord {
    const type = direction === "tables" && given.kind === "table" ? given.row : given;
    return {
      PARAMCLASS: DIRECTIONS[direction],
      PARAMETER: name,
      TABNAME: nameOf(type),
      EXID: letterOf(type),
      INTLENGTH: sizeOf(type).width,
      DECIMALS: type.kind === "packed" ? type.decimals : 0,
      PARAMTEXT: description.slice(0, 79),
      OPTIONAL: optional,
    };
  }

  function fieldRow({ name, type, description = "" }: Field, offset: number): AbapRecord {
    return {
      FIELDNAME: name,
      OFFSET: offset,
      ROLLNAME: nameOf(type),
      LENG: "length" in type ? type.length : 0,
      INTLEN: sizeOf(type).width,
      DECIMALS: type.kind === "packed" ? type.decimals : 0,
      DATATYPE: TYPE_CODES[type.kind].name,
      INTTYPE: letterOf(type),
      FIELDTEXT: description.slice(0, 60),
    };
  }

  function fieldRows(type: AbapType, base: number): AbapRecord[] {
    if (type.kind !== "structure") return [];
    return layOut(type.fields).placed.flatMap((field) => [
      fieldRow(field, base + field.offset),
      ...fieldRows(field.type, base + field.offset),
    ]);
  }

  const interfaces = new Map(
    descriptions.map(({ name, parameters, exceptions }) => [
      name,
      [...parameters.map(interfaceRow), ...exceptions.map((PARAMETER) => ({ PARAMCLASS: EXCEPTION_CLASS, PARAMETER }))],
    ]),
  );
  return [
    {
      description: FULL_GET_INTERFACE,
      handler({ FUNCNAME, NONE_UNICODE_LENGTH }) {
        const rows = interfaces.get(String(FUNCNAME));
        if (rows) return { REMOTE_CALL: "R", PARAMS: NONE_UNICODE_LENGTH ? rows.map(inCharacters) : rows };
        const text = `Function module ${FUNCNAME} does not exist`;
        const message = { type: "E", class: "FL", number: "046", variables: [String(FUNCNAME)], text };
        throw new AbapException("FU_NOT_FOUND", message);
      },
    },
    {
      description: FULL_GET_FIELDS,
      handler({ TABNAME }) {
        const type = types.get(String(TABNAME));
        if (!type) throw new AbapException("NOT_FOUND");
        if (type.kind === "table") return { DDOBJTYPE: "TTYP", DFIES_WA: fieldRow({ name: "", type: type.row }, 0) };
        const DFIES_TAB = fieldRows(type, 0).map((row, index) => ({ TABNAME, POSITION: index + 1, ...row }));
        const [FLDCNT, TABLEN] = [uint32(DFIES_TAB.length).subarray(2), uint32(sizeOf(type).width)];
        const X030L_WA = { TABNAME, FLDCNT, TABLEN, TABTYPE: "J", UNICODELG: Uint8Array.of(2) };
        return { DDOBJTYPE: "INTTAB", X030L_WA, DFIES_TAB };
      },
    },
  ];
}

function letterOf(type: AbapType): string {
  return type.kind === "structure" && !isFlat(type) ? DEEP_STRUCTURE : TYPE_CODES[type.kind].letter;
}

function inCharacters(row: AbapRecord): AbapRecord {
  return TEXT_LETTERS.includes(String(row.EXID)) ? { ...row, INTLENGTH: Number(row.INTLENGTH) / 2 } : row;
}

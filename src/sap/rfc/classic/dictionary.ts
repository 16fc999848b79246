import type { AbapType, Parameter } from "../../abap/types.ts";
import type { CutStructure } from "./layout.ts";
import { char, INT4, numc, signature, structure } from "./signatures.ts";

// How SAP's dictionary describes functions and types. Lengths and offsets count bytes, but for LENG.

export type InterfaceRow = {
  PARAMCLASS: string;
  PARAMETER: string;
  TABNAME: string;
  FIELDNAME: string;
  EXID: string;
  INTLENGTH: number;
  DECIMALS: number;
  PARAMTEXT: string;
  OPTIONAL: string;
};

export type FieldRow = Record<
  "FIELDNAME" | "OFFSET" | "ROLLNAME" | "LENG" | "INTLEN" | "DECIMALS" | "DATATYPE" | "INTTYPE" | "FIELDTEXT",
  string
>;

/** A system sends these rows without the two bytes that would align their end, and some clients take no others. */
export const RFC_FUNINT: CutStructure = {
  ...structure("RFC_FUNINT", {
    PARAMCLASS: char(1),
    PARAMETER: char(30),
    TABNAME: char(30),
    FIELDNAME: char(30),
    EXID: char(1),
    POSITION: INT4,
    OFFSET: INT4,
    INTLENGTH: INT4,
    DECIMALS: INT4,
    DEFAULT: char(21),
    PARAMTEXT: char(79),
    OPTIONAL: char(1),
  }),
  width: 402,
};

/** With NONE_UNICODE_LENGTH, the length of a text counts characters. */
export const GET_INTERFACE = signature("RFC_GET_FUNCTION_INTERFACE", {
  import: { FUNCNAME: char(30), NONE_UNICODE_LENGTH: char(1) },
  tables: { PARAMS: RFC_FUNINT },
});

export const DFIES = structure("DFIES", {
  TABNAME: char(30),
  FIELDNAME: char(30),
  POSITION: [numc(4), 122],
  OFFSET: numc(6),
  ROLLNAME: [char(30), 202],
  LENG: [numc(6), 322],
  INTLEN: numc(6),
  DECIMALS: [numc(6), 358],
  DATATYPE: char(4),
  INTTYPE: char(1),
  FIELDTEXT: [char(60), 682],
  COMPTYPE: [char(1), 1072],
  AMPMFORMAT: [char(1), 1348],
});

/** DFIES_TAB has a structure's fields, and DFIES_WA a table type's line. */
export const GET_FIELDS = signature("DDIF_FIELDINFO_GET", {
  export: { DDOBJTYPE: char(8), DFIES_WA: DFIES },
  import: { ALL_TYPES: char(1), TABNAME: char(30) },
  tables: { DFIES_TAB: DFIES },
});

export const DIRECTIONS: Record<Parameter["direction"], string> = {
  import: "I",
  export: "E",
  changing: "C",
  tables: "T",
};

export const TEXT_LETTERS = ["C", "N", "D", "T"];
export const EXCEPTION_CLASS = "X";
export const DEEP_STRUCTURE = "v";

/** ABAP's one-letter code and the dictionary's name. A field's letter is X for integers too, so the name counts first. */
export const TYPE_CODES: Record<AbapType["kind"], { letter: string; name: string }> = {
  char: { letter: "C", name: "CHAR" },
  numc: { letter: "N", name: "NUMC" },
  date: { letter: "D", name: "DATS" },
  time: { letter: "T", name: "TIMS" },
  bytes: { letter: "X", name: "RAW" },
  packed: { letter: "P", name: "DEC" },
  float: { letter: "F", name: "FLTP" },
  int1: { letter: "b", name: "INT1" },
  int2: { letter: "s", name: "INT2" },
  int4: { letter: "I", name: "INT4" },
  int8: { letter: "8", name: "INT8" },
  decfloat16: { letter: "a", name: "D16N" },
  decfloat34: { letter: "e", name: "D34N" },
  utclong: { letter: "p", name: "UTCL" },
  string: { letter: "g", name: "STRG" },
  xstring: { letter: "y", name: "RSTR" },
  structure: { letter: "u", name: "STRU" },
  table: { letter: "h", name: "TTYP" },
};

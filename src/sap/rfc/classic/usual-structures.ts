import { own } from "../../../base/collections.ts";
import { DFIES, RFC_FUNINT } from "./dictionary.ts";
import { type CutStructure, codecOf } from "./layout.ts";
import type { Codec } from "./scalar-codecs.ts";
import { char, INT4, numc, raw, structure } from "./signatures.ts";

const RETURN_HEAD = { TYPE: char(1), ID: char(20), NUMBER: numc(3) };
const RETURN_TEXT = {
  MESSAGE: char(220),
  LOG_NO: char(20),
  LOG_MSG_NO: numc(6),
  ...Object.fromEntries([1, 2, 3, 4].map((place) => [`MESSAGE_V${place}`, char(50)])),
};
const RETURN_PLACE = { PARAMETER: char(32), ROW: INT4, FIELD: char(30), SYSTEM: char(10) };

const RFCTEST = structure("RFCTEST", {
  RFCFLOAT: { kind: "float" },
  RFCCHAR1: char(1),
  RFCINT2: { kind: "int2" },
  RFCINT1: { kind: "int1" },
  RFCCHAR4: char(4),
  RFCINT4: INT4,
  RFCHEX3: raw(3),
  RFCCHAR2: char(2),
  RFCTIME: { kind: "time" },
  RFCDATE: { kind: "date" },
  RFCDATA1: char(50),
  RFCDATA2: char(50),
});

/** By the parameters that hold them: in BAPIs, look-ups, RFC_READ_TABLE and the connection test STFC_STRUCTURE. */
const USUAL: Record<string, CutStructure[]> = {
  RETURN: [
    structure("BAPIRET2", { ...RETURN_HEAD, ...RETURN_TEXT, ...RETURN_PLACE }),
    structure("BAPIRET1", { ...RETURN_HEAD, ...RETURN_TEXT }),
    structure("BAPIRETURN", { TYPE: char(1), CODE: char(5), ...RETURN_TEXT }),
  ],
  PARAMS: [RFC_FUNINT, { ...RFC_FUNINT, width: 404 }],
  DFIES_TAB: [DFIES],
  DFIES_WA: [DFIES],
  DATA: [structure("TAB512", { WA: char(512) })],
  OPTIONS: [structure("RFC_DB_OPT", { TEXT: char(72) })],
  FIELDS: [
    structure("RFC_DB_FLD", {
      FIELDNAME: char(30),
      OFFSET: numc(6),
      LENGTH: numc(6),
      TYPE: char(1),
      FIELDTEXT: char(60),
    }),
  ],
  IMPORTSTRUCT: [RFCTEST],
  ECHOSTRUCT: [RFCTEST],
  RFCTABLE: [RFCTEST],
};

/** For a recording without a description: SAP's standard structure, if both the name and the width are its own. */
export function usualCodec(parameter: string, width: number): Codec | undefined {
  return own(USUAL, parameter)
    ?.map(codecOf)
    .find(({ initial }) => initial.length === width);
}

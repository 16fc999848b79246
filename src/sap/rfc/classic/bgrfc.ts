import type { AbapRecord } from "../../abap/types.ts";
import type { UnitIdentity, UnitState } from "../driver.ts";
import { compress, decompress } from "./compression.ts";
import { atLeast, Damaged, LIMITS } from "./damage.ts";
import { uint32 } from "./fields.ts";
import { char, INT4, raw, signature, structure } from "./signatures.ts";
import type { PackedUnit } from "./trfc.ts";

// A bgRFC unit is a call of BGRFC_DEST_SHIP, whose SDATA is an exported ABAP table of calls, compressed.

const KEY = { UNIT_ID: raw(16), UNIT_KIND: INT4 };

/** Only the start of SSTATE is known for certain, so a client asks the system for this function's description. */
export const BGRFC_SHIP = signature("BGRFC_DEST_SHIP", {
  changing: { SHUTDOWN_ACTIVE: char(1) },
  export: {
    BGRFC_RETRY_DELAY_TIME: INT4,
    BGRFC_RETRY_KEY: char(24),
    BGRFC_RETRY_MAX_COUNT: INT4,
    SERVER_STATE: INT4,
    SHUTDOWN_INSTANCE: char(40),
  },
  import: {
    OUT_IN_QUEUE_NAME_TAB: { kind: "table", name: "QRFC_QUEUE_NAME_TAB", row: char(40) },
    SDATA: { kind: "xstring" },
    SSTATE: structure("BGRFC_SRV_STATE", { ...KEY, DESTINATION: char(32), QUEUE_NAME: char(40) }),
    SUPPORTABILITY_INFO: structure("BGRFC_SUPPORTABILITY_INFO", { UNIT_ID: raw(16), UNIT_KIND: [INT4, 96] }),
  },
});
export const BGRFC_CONFIRM = signature("BGRFC_DEST_CONFIRM", { export: { RS_SERVER_RESOURCES_RC: INT4 }, import: KEY });
export const BGRFC_STATE = signature("BGRFC_CHECK_UNIT_STATE_SERVER", { export: { STATE: INT4 }, import: KEY });

export const STATE_CODES: Record<UnitState, number> = {
  in_process: 22_201,
  committed: 22_202,
  confirmed: 22_203,
  not_found: 22_206,
  rolled_back: 22_208,
};

const KINDS = { unqueued: 1_409_196_105, I: 1_409_196_103, O: 1_409_196_101 };

const bytes = (...parts: string[]): Buffer => Buffer.from(parts.join(""), "hex");
const utf16 = (text: string): string => Buffer.from(text, "utf16le").toString("hex");

type Marks = readonly [start: number, end: number];

const MARKS = { flat: [0xbc, 0xbd], table: [0xbe, 0xbf], string: [0xca, 0xcb] } as const;

/** What SAP's own library writes around the calls, which is the same in every recorded unit. */
const CONTAINER = bytes("ff06020102028000", Buffer.from("4103").toString("hex"), "00000000");
const TABLE_START = bytes("060f0000000050");
const TABLE_TYPE = bytes(
  "0c".padEnd(42, "0"),
  utf16("SER_UNIT_TAB"),
  "ad0f0000000050aa00000000003caa130000000008af040000000004ad0f000000000caa080000000004aa140000000008",
  "ae0f000000000cae0f0000000050be00000050",
);
const CALL_START = bytes("bc0000003c");
const CALL_OPTIONS = bytes(
  "bdca00000012",
  utf16("basxml=0,"),
  "cbbc0000000400000000bdbe0000000c00000001bc0000000400000001bdca",
);
const CALL_END = bytes("cbbf");
const TABLE_END = bytes("bf04");
const NAME_LENGTH = 30;
const CALLS_AT = TABLE_START.length + 4 + TABLE_TYPE.length + 4;
/** The mark, width and number of a table's rows. */
const ROWS_HEAD = 9;
/** What the table's length leaves out. */
const UNCOUNTED = 120;

/** A program writes to a system's inbound queues, I. A system sends from its outbound queue, O. */
export function keyOf({ id, queues }: UnitIdentity, direction: "I" | "O"): AbapRecord {
  return { UNIT_ID: Buffer.from(id, "hex"), UNIT_KIND: queues.length > 0 ? KINDS[direction] : KINDS.unqueued };
}

export function identityIn({ UNIT_ID }: AbapRecord, queues: string[] = []): UnitIdentity {
  const id = Buffer.from(UNIT_ID as Uint8Array).toString("hex");
  if (id.length !== 32 || /^0+$/.test(id)) throw new Damaged("The unit has no id.");
  return { protocol: "bgrfc", id: id.toUpperCase(), queues };
}

export function packBgrfc(unit: PackedUnit, direction: "I" | "O", sender: AbapRecord = {}): AbapRecord {
  const calls = Buffer.concat(
    unit.calls.flatMap(({ name, bytes: call }) => {
      const paddedName = Buffer.from(name.padEnd(NAME_LENGTH), "utf16le");
      return [CALL_START, paddedName, CALL_OPTIONS, uint32(call.length), call, CALL_END];
    }),
  );
  const length = uint32(CALLS_AT + calls.length + TABLE_END.length - UNCOUNTED);
  const table = Buffer.concat([TABLE_START, length, TABLE_TYPE, uint32(unit.calls.length), calls, TABLE_END]);
  const key = keyOf(unit, direction);
  return {
    SHUTDOWN_ACTIVE: "",
    OUT_IN_QUEUE_NAME_TAB: direction === "I" ? [...unit.queues] : [],
    SDATA: Buffer.concat([CONTAINER, compress(table)]),
    SSTATE: { ...key, ...sender, QUEUE_NAME: direction === "O" ? unit.queues[0] : undefined },
    SUPPORTABILITY_INFO: key,
  };
}

export function unpackBgrfc({ SDATA, SSTATE, OUT_IN_QUEUE_NAME_TAB }: AbapRecord): PackedUnit {
  const state = SSTATE as AbapRecord;
  const queues = [state.QUEUE_NAME, ...(OUT_IN_QUEUE_NAME_TAB as string[])].filter(Boolean).map(String);
  const table = decompress(Buffer.from(SDATA as Uint8Array).subarray(CONTAINER.length), LIMITS.message);
  let at = CALLS_AT - ROWS_HEAD;
  const take = (length: number): Buffer => {
    at += length;
    return atLeast(at, table, "The unit's data").subarray(at - length, at);
  };
  const number = (): number => take(4).readUInt32BE();
  const pass = (mark: number): void => {
    if (take(1)[0] !== mark) throw new Damaged(`The unit's data has an unknown layout at byte ${at - 1}.`);
  };
  const part = ([start, end]: Marks): Buffer => {
    pass(start);
    const content = take(number());
    pass(end);
    return content;
  };
  const rows = <Row>(readRow: () => Row): Row[] => {
    pass(MARKS.table[0]);
    number(); // The width of a row.
    const read: Row[] = [];
    for (let left = number(); left > 0; left--) read.push(readRow());
    pass(MARKS.table[1]);
    return read;
  };
  // A call is its name, options, flags, and a table of numbered pieces. ABAP fills the flags differently from a program.
  const calls = rows(() => {
    const name = part(MARKS.flat).toString("utf16le").trimEnd();
    part(MARKS.string);
    part(MARKS.flat);
    const pieces = rows(() => {
      part(MARKS.flat);
      return part(MARKS.string);
    });
    return { name, bytes: Buffer.concat(pieces) };
  });
  if (calls.length === 0) throw new Damaged("The unit has no calls.");
  return { ...identityIn(state, queues), calls };
}

import { getOrCreate } from "../../../base/collections.ts";
import { quote } from "../../../base/words.ts";
import type { AbapRecord } from "../../abap/types.ts";
import type { UnitIdentity } from "../driver.ts";
import { Damaged } from "./damage.ts";
import { piecesOf, uint32 } from "./fields.ts";
import { char, INT4, raw, signature, structure } from "./signatures.ts";

// A tRFC unit is an ordinary call of ARFC_DEST_SHIP. STATE has a row for each call, and DATA the calls in pieces.

/** A unit whose calls are messages of their own. */
export interface PackedUnit extends UnitIdentity {
  calls: { name: string; bytes: Buffer }[];
}

const PIECE = 1785;
/** In ARFCRESERV, the sender's program is followed by a direction and the queue's name. */
const QUEUE_AT = 44;

/** The TID is really four fields, which lie side by side. */
const CALL_ID = { TID: char(24), ARFCDEST: char(32), ARFCLUWCNT: char(8) };

export const TRFC_SHIP = signature("ARFC_DEST_SHIP", {
  tables: {
    STATE: structure("ARFCRSTATE", {
      ...CALL_ID,
      ARFCSTATE: char(8),
      ARFCFNAM: char(30),
      ARFCRETURN: char(1),
      ARFCUZEIT: { kind: "time" },
      ARFCDATUM: { kind: "date" },
      ARFCUSER: char(12),
      ARFCRETRYS: char(4),
      ARFCTCODE: char(20),
      ARFCRHOST: char(8),
      ARFCMSG: char(50),
      ARFCRESERV: char(255),
      HASH: raw(40),
    }),
    DATA: structure("ARFCRDATA", { ...CALL_ID, ARFCBLCNT: raw(4), ARFCDATA: raw(PIECE) }),
  },
});

/** How a program confirms to a system. */
export const TRFC_CLEAR = signature("API_CLEAR_TID", { import: { TID: char(24) } });

/** How a system confirms to a program. It does so after a failure too, and then keeps the TID to try again. */
export const TRFC_CONFIRM = signature("ARFC_DEST_CONFIRM", {
  import: { CALLID: structure("ARFCCALLID", CALL_ID), ERRORSTATUS: INT4 },
});

/** A program writes to a system's inbound queue, I. A system sends from its outbound queue, O. */
export function packTrfc(
  unit: PackedUnit,
  sender: { host: string; program: string },
  direction: "I" | "O",
): AbapRecord {
  const [queue] = unit.queues;
  const ARFCRESERV = sender.program.padEnd(QUEUE_AT) + (queue === undefined ? "" : direction + queue);
  const calls = unit.calls.map((call, index) => ({
    ...call,
    id: { TID: unit.id, ARFCDEST: "EXTERNAL", ARFCLUWCNT: String(index + 1).padStart(8, "0") },
  }));
  return {
    STATE: calls.map(({ id, name }) => ({ ...id, ARFCFNAM: name, ARFCRHOST: sender.host.slice(0, 8), ARFCRESERV })),
    DATA: calls.flatMap(({ id, bytes }) =>
      piecesOf(bytes, PIECE).map((ARFCDATA, index) => ({ ...id, ARFCBLCNT: uint32(index + 1), ARFCDATA })),
    ),
  };
}

type StateRow = Record<"TID" | "ARFCLUWCNT" | "ARFCFNAM" | "ARFCRESERV", string>;
type DataRow = Record<"TID" | "ARFCLUWCNT", string> & Record<"ARFCBLCNT" | "ARFCDATA", Uint8Array>;

/** A queue's scheduler may ship several units at once, which are given in their order. */
export function unpackTrfc(input: AbapRecord): PackedUnit[] {
  const pieces = new Map<string, DataRow[]>();
  for (const row of input.DATA as DataRow[]) getOrCreate(pieces, row.TID + row.ARFCLUWCNT, () => []).push(row);
  const states = new Map<string, StateRow[]>();
  for (const row of input.STATE as StateRow[]) getOrCreate(states, row.TID, () => []).push(row);
  if (states.size === 0) throw new Damaged("The unit has no calls.");
  return [...states].map(([id, rows]) => {
    if (!/^[!-~]{24}$/.test(id)) throw new Damaged(`${quote(id)} is not a TID.`);
    const queue = /^[IO](\S.{0,23})/.exec(rows[0]?.ARFCRESERV.slice(QUEUE_AT) ?? "")?.[1];
    const calls = rows
      .sort((a, b) => a.ARFCLUWCNT.localeCompare(b.ARFCLUWCNT))
      .map(({ ARFCFNAM, ARFCLUWCNT }) => {
        const own = (pieces.get(id + ARFCLUWCNT) ?? []).sort((a, b) => Buffer.compare(a.ARFCBLCNT, b.ARFCBLCNT));
        pieces.delete(id + ARFCLUWCNT);
        if (own.length === 0 || own.some((row, index) => !uint32(index + 1).equals(row.ARFCBLCNT)))
          throw new Damaged(`Pieces of the call of ${ARFCFNAM} are missing from the unit ${id}.`);
        return { name: ARFCFNAM, bytes: Buffer.concat(own.map((row) => row.ARFCDATA)) };
      });
    return { protocol: "trfc", id, queues: queue ? [queue.trimEnd()] : [], calls };
  });
}

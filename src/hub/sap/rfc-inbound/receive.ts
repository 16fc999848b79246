import { Problem } from "../../../base/problem.ts";
import type { AbapRecord } from "../../../sap/abap/types.ts";
import { abapToJson } from "../../../sap/abap/values.ts";
import { IDOC_INBOUND_ASYNCHRONOUS, idocsFromTables } from "../../../sap/idoc/rows.ts";
import type { UnitHooks } from "../../../sap/rfc/classic/inbound-units.ts";
import type { Handler } from "../../../sap/rfc/classic/responder.ts";
import type { UnitIdentity } from "../../../sap/rfc/driver.ts";
import type { RfcServerOptions } from "../../../sap/rfc/server/server.ts";
import type { Transaction } from "../../../store/session.ts";
import { logMessage, logRow } from "../../log.ts";
import { parsePayload } from "../../payload/parse.ts";
import { isFirstUse } from "../../receipts.ts";
import { type Hub, interfaceNamed } from "../../setup.ts";
import { submitOne } from "../../submit.ts";
import { storeIdocs } from "../idoc/receive.ts";
import type { RfcServerDefinition } from "./compile.ts";

/** Stores what one call has brought. */
type Store = (tx: Transaction) => Promise<{ id: number }[]>;

/** Shared by all servers, since SAP may repeat a unit at any program that has the same id. */
const RECEIPT_SCOPE = "sap units";

const ARRIVED = { class: "RFC", number: 30 };

/** Makes hub messages of a server's calls. SAP hears of success only once they are on disk. */
export function receiverFor(
  hub: Hub,
  { name, claims, repository, admits }: RfcServerDefinition,
): RfcServerOptions<Store[]> {
  const handling =
    (prepare: (input: AbapRecord, user: string) => Store): Handler<Store[]> =>
    async (input, { caller, unit, state }) => {
      const store = prepare(input, `${caller.user || "RFC"}@${caller.systemId || name}`);
      if (unit) state.push(store);
      else await hub.database.write(store);
    };
  const claimed = [...claims].map(([functionName, target]) => [
    functionName,
    handling((input, user) => prepareMessage(hub, target, input, user)),
  ]);
  const takeIdocs = handling((input, user) => {
    const idocs = idocsFromTables(input);
    // Were the tables in a form that is not understood, a success would lose them.
    if (idocs.length === 0) throw new Problem("invalid_payload", "The call holds no IDoc.");
    return (tx) => storeIdocs(hub, tx, idocs, { user });
  });
  return {
    handlers: {
      ...Object.fromEntries(claimed),
      [IDOC_INBOUND_ASYNCHRONOUS.name]: { description: IDOC_INBOUND_ASYNCHRONOUS, handler: takeIdocs },
    },
    repository,
    checkLogon: (caller) => admits(caller, hub.variables),
    createState: () => [],
    units: unitsIn(hub),
  };
}

function prepareMessage(hub: Hub, target: string, input: AbapRecord, user: string): Store {
  const definition = interfaceNamed(hub, target);
  const payload = parsePayload(JSON.stringify(abapToJson(input)));
  const faults = definition.checkSchema?.(payload.value) ?? [];
  if (faults.length > 0) throw new Problem("invalid_payload", `The call does not fit ${target}: ${faults.join(" ")}`);
  return async (tx) => [await submitOne(hub, tx, { definition, payload, user })];
}

/** A unit's id is stored with its messages, and kept after the confirmation, which can overtake a late repeat. */
function unitsIn({ database }: Hub): UnitHooks<Store[]> {
  return {
    async check({ id }) {
      const receipts = database.db.selectFrom("hub_receipts").select("key").where("interface", "=", RECEIPT_SCOPE);
      return (await receipts.where("key", "=", id).executeTakeFirst()) ? "committed" : "not_found";
    },
    commit: (unit, { state }) =>
      database.write(async (tx) => {
        // Another node may have passed the check at the same time.
        if (!(await isFirstUse(tx, RECEIPT_SCOPE, unit.id))) return;
        for (const store of state) for (const { id } of await store(tx)) await noteUnit(tx, id, unit);
      }),
  };
}

/** With the id, an operator finds the unit in SAP's monitors. A repeated IDoc's message may be archived by now. */
async function noteUnit(tx: Transaction, message: number, { protocol, id, queues }: UnitIdentity): Promise<void> {
  if (!(await tx.db.selectFrom("hub_messages").select("id").where("id", "=", message).executeTakeFirst())) return;
  const from = queues.length > 0 ? `, from the queue ${queues.join(", ")}` : "";
  const text = `Arrived in the ${protocol === "trfc" ? "tRFC" : "bgRFC"} unit ${id}${from}.`;
  await tx.insertMany("hub_log", [logRow(message, logMessage("I", { ...ARRIVED, text }))]);
}

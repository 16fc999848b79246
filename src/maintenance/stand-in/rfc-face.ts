import { type CallContext, type SystemPeer, startSystemPeer, type UnitHooks } from "../../sap/rfc/classic/index.ts";
import type { UnitState } from "../../sap/rfc/driver.ts";
import { Context, FUNCTIONS } from "./functions.ts";
import { isLogon } from "./http.ts";
import { LOGON, type StandInSystem } from "./system.ts";
import { HOST } from "./variables.ts";

/** The stand-in as an ABAP system, for classic RFC. */
export function startRfcFace(system: StandInSystem, port: number): Promise<SystemPeer> {
  return startSystemPeer<Context>({
    host: HOST,
    port,
    systemId: LOGON.systemId,
    isDown: () => system.faults.isDown,
    checkLogon: ({ client, user, password }) => isLogon(client, user, password),
    createState: () => new Context(system),
    units: unitHooks(system),
    functions: FUNCTIONS.map(({ description, run }) => ({
      description,
      handler(input, { state, unit, hangUp }: CallContext<Context>) {
        if (unit) state.joinUnit(unit.id);
        state.hasWritten = false;
        const output = run(input, state);
        if (state.hasWritten && system.losesReply()) hangUp();
        return output;
      },
    })),
  });
}

/** A unit's id is stored with its documents. As in SAP, a TID is forgotten once it is confirmed. */
function unitHooks(system: StandInSystem): UnitHooks<Context> {
  const stateOf = (id: string): UnitState => (system.answerTo(`unit ${id}`) ?? "not_found") as UnitState;
  return {
    check: ({ id }) => stateOf(id),
    commit({ id }, { state: { posting }, hangUp }) {
      posting.remember(`unit ${id}`, "committed");
      posting.commit();
      if (system.losesReply()) hangUp();
    },
    confirm({ id, protocol }) {
      if (stateOf(id) === "committed")
        system.commit({ answers: { [`unit ${id}`]: protocol === "bgrfc" ? "confirmed" : null } });
    },
  };
}

import { Problem } from "../../../base/problem.ts";
import { quote } from "../../../base/words.ts";
import type { AbapRecord, FunctionDescription } from "../../abap/types.ts";
import { SystemFailure } from "../../errors.ts";
import type { Unit, UnitChannel, UnitState } from "../driver.ts";
import { checkUnitId } from "../unit-id.ts";
import { BGRFC_CONFIRM, BGRFC_SHIP, BGRFC_STATE, keyOf, packBgrfc, STATE_CODES } from "./bgrfc.ts";
import { callHead } from "./calls.ts";
import { describeFunction } from "./describe.ts";
import { field, joinFields, TAG } from "./fields.ts";
import type { Origin } from "./logon.ts";
import { writeParameters } from "./parameters.ts";
import { type PackedUnit, packTrfc, TRFC_CLEAR, TRFC_SHIP } from "./trfc.ts";

/** A call with fields before it. */
export type LedCall = (
  description: FunctionDescription,
  input: AbapRecord,
  signal: AbortSignal | undefined,
  lead?: Buffer[],
) => Promise<AbapRecord>;

/** SAP would cut a longer name without a word, and so merge two queues. */
const QUEUE_LIMITS = { trfc: { count: 1, length: 24 }, bgrfc: { count: Number.POSITIVE_INFINITY, length: 40 } };

/** Checks a unit, and writes its calls. Nothing comes back from them, so they ask for no output. */
export function packCalls({ protocol, id, queues, calls }: Unit, lead: Buffer[]): PackedUnit {
  const { count, length } = QUEUE_LIMITS[protocol];
  if (calls.length === 0) throw new Problem("invalid_value", "A unit needs at least one call.");
  if (queues.length > count) throw new Problem("invalid_value", "A qRFC unit has one queue. Only bgRFC takes several.");
  const unfit = queues.find((queue) => queue.trim() === "" || queue.length > length);
  if (unfit !== undefined)
    throw new Problem("invalid_value", `A queue's name has 1 to ${length} characters, unlike ${quote(unfit)}.`);
  const packed = calls.map(({ description, input }) => ({
    name: description.name,
    bytes: joinFields([...lead, ...callHead(description.name), ...writeParameters(description, "request", input)]),
  }));
  return { protocol, id: checkUnitId(protocol, id), queues, calls: packed };
}

export function unitChannel(call: LedCall, origin: Origin & { user: string }, lead: Buffer[]): UnitChannel {
  let ship: FunctionDescription | undefined;

  async function submitBgrfc(unit: PackedUnit, signal?: AbortSignal): Promise<void> {
    ship ??= await describeFunction((description, input) => call(description, input, signal), BGRFC_SHIP.name);
    const { SERVER_STATE } = await call(ship, packBgrfc(unit, "I", senderFields(ship, origin)), signal);
    if (SERVER_STATE === STATE_CODES.rolled_back) throw new SystemFailure(`The unit ${unit.id} was rolled back.`);
  }

  return {
    async submit(given, signal) {
      const unit = packCalls(given, lead);
      if (unit.protocol === "bgrfc") await submitBgrfc(unit, signal);
      else await call(TRFC_SHIP, packTrfc(unit, origin, "I"), signal, [field(TAG.submitsUnit)]);
    },
    async confirm(unit, signal) {
      const id = checkUnitId(unit.protocol, unit.id);
      if (unit.protocol === "bgrfc") await call(BGRFC_CONFIRM, keyOf(unit, "I"), signal);
      else await call(TRFC_CLEAR, { TID: id }, signal, [field(TAG.confirmsUnit)]);
    },
    async state(unit, signal) {
      if (unit.protocol !== "bgrfc") throw new Problem("invalid_value", "Only a bgRFC unit has a state to ask for.");
      checkUnitId(unit.protocol, unit.id);
      return stateOf((await call(BGRFC_STATE, keyOf(unit, "I"), signal)).STATE);
    },
  };
}

function stateOf(code: unknown): UnitState {
  const state = (Object.keys(STATE_CODES) as UnitState[]).find((name) => STATE_CODES[name] === code);
  if (state) return state;
  throw new SystemFailure(`The system gives the unit the unknown state ${code}.`);
}

/** What SAP's monitor shows of the sender, as far as this release has fields for it. */
function senderFields(ship: FunctionDescription, { host, program, user }: Origin & { user: string }): AbapRecord {
  const values: Record<string, string> = {
    DESTINATION: host,
    CALLER_CLIENT: "000",
    CALLER_USER: user,
    CALLER_PROGRAM: program,
    SENDING_INSTANCE: host,
    SENDING_TIME: new Date().toISOString().replace(/\D/g, "").slice(0, 14),
  };
  const state = ship.parameters.find(({ name }) => name === "SSTATE")?.type;
  const fields = state?.kind === "structure" ? state.fields : [];
  return Object.fromEntries(
    fields
      .map(({ name, type }) => [name, "length" in type ? values[name]?.slice(0, type.length) : undefined])
      .filter(([, value]) => value),
  );
}

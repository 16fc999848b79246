import { isRecord } from "../../../base/collections.ts";
import { idocFromPayload } from "../../../sap/idoc/payload.ts";
import type { InterfaceSource, InterfacesSource } from "../../config/source-schema.ts";
import { wildcard } from "../../config/wildcard.ts";
import type { HubDefinition, IndexField, InterfaceDefinition } from "../../definitions.ts";
import { traceOf } from "../../enqueue.ts";
import type { StandardParts } from "../../objects/standard-interfaces.ts";
import { PayloadPath } from "../../payload/path.ts";
import { type LocalAction, onlyStep } from "../../steps/step.ts";
import { submitOne } from "../../submit.ts";
import { assign } from "./assign.ts";
import { takeAudit } from "./audit-in.ts";
import { idocMessage } from "./log.ts";
import { AUDITS, UNASSIGNED } from "./names.ts";

/** What an operator has from SAP's monitor, and so searches by. */
const IDENTITY = { idoc: "DOCNUM", sender: "SNDPRN" };
const KIND = { messageType: "MESTYP", basicType: "IDOCTYP" };

export function controlIndex(fields: Record<string, string> = IDENTITY, base = ""): IndexField[] {
  return Object.entries(fields).map(([name, field]) => ({
    name,
    path: new PayloadPath(`${base}EDI_DC40-${field}`),
    optional: true,
  }));
}

/** An interface that claims IDocs has their number and sender as index fields, after its own. */
export function withIdocIndex(source: InterfaceSource): InterfaceSource {
  if (!source.idoc) return source;
  const index = { ...source.index };
  for (const { name, path } of controlIndex()) index[name] ??= { path: path?.text, optional: true };
  return { ...source, index };
}

/** Every project stores the IDocs that it is sent, but one that expects none need not be shown the place. */
export function interfacesInUse({ idocs, interfaces }: HubDefinition): InterfaceDefinition[] {
  return [...interfaces.values()].filter(({ name, watch }) => name !== UNASSIGNED || watch || idocs.claims.length > 0);
}

export function takesIdocs({ idocs }: HubDefinition, name: string): boolean {
  return name === UNASSIGNED || idocs.claims.some((claim) => claim.interface === name && !claim.object);
}

function sendsIdocs({ interfaces, workflows }: InterfacesSource): boolean {
  return [...Object.values(interfaces), ...Object.values(workflows)].some(({ steps }) =>
    steps.some(({ idoc }) => idoc),
  );
}

export function standardIdocInterfaces(source: InterfacesSource): Record<string, StandardParts> {
  const { watch } = source.idocs;
  const audits: StandardParts = {
    description: "SAP's reports on IDocs sent to it",
    index: controlIndex(),
    queues: [],
    isLocal: true,
    stepsFor: () => onlyStep("audit", takeAudit),
  };
  const unassigned: StandardParts = {
    description: "IDocs that nothing claims. Release them once something does",
    index: controlIndex({ ...KIND, ...IDENTITY }),
    queues: [],
    isLocal: true,
    processing: "manual",
    ...(watch && { watch: { ...watch, matches: wildcard(watch.pattern) } }),
    stepsFor: () => onlyStep("assign", passOn),
  };
  return { [UNASSIGNED]: unassigned, ...(sendsIdocs(source) && { [AUDITS]: audits }) };
}

/** Asks today's configuration where a waiting IDoc belongs. */
const passOn: LocalAction = {
  kind: "local",
  async run({ hub, tx, row, payload, log }) {
    if (isRecord(payload) && typeof payload.fault === "string") {
      const advice = 'It is in the folder "done". Put a corrected one into the watched folder, and acknowledge this.';
      log.add("E", idocMessage("E", "unreadable", `${payload.file}: ${payload.fault} ${advice}`));
      return undefined;
    }
    const { obstacle, definition, payload: content } = assign(hub, idocFromPayload(payload));
    if (obstacle) {
      log.add("E", obstacle);
      return undefined;
    }
    const made = await submitOne(hub, tx, {
      definition,
      payload: content,
      user: row.created_by,
      columns: traceOf(row),
    });
    log.add("S", idocMessage("S", "passedOn", `Passed on to ${definition.name} as message ${made.id}.`));
    return undefined;
  },
};

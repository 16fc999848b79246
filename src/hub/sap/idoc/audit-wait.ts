import { Problem } from "../../../base/problem.ts";
import { significantNumber } from "../../../sap/idoc/idoc.ts";
import type { PlacedStep } from "../../config/compile-steps.ts";
import { step } from "../../config/step-schema.ts";
import type { LocalAction, Step } from "../../steps/step.ts";
import { noteStatus, type StatusAnswer, takeStatus } from "../../workflow/wait.ts";

export interface AuditAnswer extends StatusAnswer {
  /** SAP will not try it again, so only a new IDoc can help. */
  isAbandoned: boolean;
}

const waits = new WeakSet<Step["action"]>();

export function auditKey(number: string): string {
  return `IDoc ${number}`;
}

export function isAuditWait({ action }: Step): boolean {
  return waits.has(action);
}

/** An `idoc` step with `audit` is two: one sends, outside any transaction, and one waits. */
export function withAuditWait(placed: PlacedStep): PlacedStep[] {
  const { path, source } = placed;
  const audit = source.idoc?.audit;
  if (!audit) return [placed];
  const waiting = step.parse({ name: source.name && `${source.name}-audit`, wait: { status: "" }, next: source.next });
  return [
    { path, source: { ...source, next: undefined } },
    { path, source: waiting, action: waitForAudit(audit === true ? undefined : audit.within) },
  ];
}

function waitForAudit(within: number | undefined): LocalAction {
  const action: LocalAction = {
    kind: "local",
    async run(scope) {
      const { state, stepName } = scope;
      const number = state.idoc;
      if (typeof number !== "string") throw new Problem("invalid_value", "No IDoc was sent that SAP could report on.");
      const description = `SAP's report on IDoc ${significantNumber(number)}`;
      const taken = await takeStatus(scope, { key: auditKey(number), description, within });
      if ("result" in taken) return taken.result;
      const failures = noteStatus(scope, taken);
      if (failures.length === 0) return undefined;
      // An IDoc that failed is still in SAP, where someone may post it. Sending another could post it twice.
      const sending = typeof state.idocStep === "string" ? state.idocStep : undefined;
      return { failures, goTo: (taken as AuditAnswer).isAbandoned && sending ? sending : stepName };
    },
  };
  waits.add(action);
  return action;
}

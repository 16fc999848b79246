import { Problem } from "../../../base/problem.ts";
import { significantNumber } from "../../../sap/idoc/idoc.ts";
import { IDOC_INBOUND_ASYNCHRONOUS, idocsToTables } from "../../../sap/idoc/rows.ts";
import { postIdocs, sendIdoc } from "../../../sap/idoc/send.ts";
import type { StepPlace } from "../../config/compilation.ts";
import { traceparentOf } from "../../messages.ts";
import type { RemoteAction } from "../../steps/step.ts";
import { callSap } from "../failures.ts";
import { unitStep } from "../rfc/unit-step.ts";
import { systemOf } from "../system.ts";
import { idocMessage } from "./log.ts";
import { compileOutgoing } from "./outgoing.ts";
import type { IdocSendSource } from "./schema.ts";
import { idocSchemasOf } from "./schemas.ts";

const HTTP_ONLY = ["path"] as const;
const RFC_ONLY = ["unit", "queue", "tries", "wait"] as const;

/** Sends one IDoc. Success means that SAP has stored it; only its ALEAUD says that it is posted. */
export function idocStep(source: IdocSendSource, place: StepPlace): RemoteAction {
  const { via = place.destination?.rfc ? "rfc" : "soap" } = source;
  const unfit = (via === "rfc" ? HTTP_ONLY : RFC_ONLY).find((setting) => source[setting] !== undefined);
  if (unfit) throw new Problem("invalid_value", `"${unfit}" does not go with "via: ${via}". Remove one.`);
  return via === "rfc" ? overRfc(source, place) : overHttp(source, place, via);
}

function overRfc(source: IdocSendSource, place: StepPlace): RemoteAction {
  const type = source.extension || source.basicType;
  if (type && !type.includes("{") && !idocSchemasOf(place.compilation).some(({ name }) => name === type)) {
    throw new Problem(
      "invalid_value",
      `RFC carries flat records, which need the XSD of ${type} under "idocs: schemas".`,
    );
  }
  const outgoing = compileOutgoing(source, place);
  const description = IDOC_INBOUND_ASYNCHRONOUS;
  return unitStep(place, { ...source, unit: source.unit ?? "trfc" }, (scope) => {
    const { idoc, schema } = outgoing(scope);
    return [{ name: description.name, description, input: idocsToTables([idoc], schema) }];
  });
}

function overHttp(source: IdocSendSource, place: StepPlace, via: "soap" | "http"): RemoteAction {
  const outgoing = compileOutgoing(source, place);
  const system = systemOf(place);
  return {
    kind: "remote",
    idempotent: via === "soap",
    async run(scope) {
      const http = await system.http(scope);
      await callSap(scope, async () => {
        const { idoc, schema } = outgoing(scope);
        const options = { schema, path: source.path, signal: scope.signal, traceparent: traceparentOf(scope.row) };
        const theirs = await (via === "soap"
          ? sendIdoc(http, idoc, scope.key, options)
          : postIdocs(http, [idoc], options));
        const number = significantNumber(theirs || "");
        if (number) scope.setReference(number);
        scope.log.add("S", idocMessage("S", "stored", `SAP has stored it${number && ` as IDoc ${number}`}.`));
      });
    },
  };
}

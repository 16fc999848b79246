import type { Json } from "../../../base/json.ts";
import { Problem } from "../../../base/problem.ts";
import { unknownName } from "../../../base/suggest.ts";
import { wallClock } from "../../../model/calendar.ts";
import { type Idoc, IdocError, type IdocFields, idocLabel, idocTypeOf } from "../../../sap/idoc/idoc.ts";
import { CONTROL_LAYOUT } from "../../../sap/idoc/layout.ts";
import { fieldsFrom, idocFromPayload } from "../../../sap/idoc/payload.ts";
import type { IdocSchema } from "../../../sap/idoc/schema.ts";
import { forSap } from "../../../sap/idoc/send.ts";
import type { StepPlace } from "../../config/compilation.ts";
import { exactValue } from "../../payload/parse.ts";
import type { RemoteScope } from "../../steps/step.ts";
import { compileInput } from "../input.ts";
import { idocMessage } from "./log.ts";
import { sentNumber } from "./numbers.ts";
import type { IdocSendSource } from "./schema.ts";
import { idocSchemasOf } from "./schemas.ts";

const SETTINGS = {
  messageType: "MESTYP",
  basicType: "IDOCTYP",
  extension: "CIMTYP",
  sender: "SNDPRN",
  receiver: "RCVPRN",
} as const;

/** These tell of an earlier journey, when a received IDoc is sent on. */
const NOT_PASSED_ON = ["TABNAM", "MANDT", "DOCREL", "STATUS", "OUTMOD", "ARCKEY", "CREDAT", "CRETIM"];

export interface Outgoing {
  idoc: Idoc;
  schema: IdocSchema | undefined;
}

/** Makes a step's IDoc, the same on every try, and notes its number in the log and the state. */
export function compileOutgoing(source: IdocSendSource, place: StepPlace): (scope: RemoteScope) => Outgoing {
  const schemas = idocSchemasOf(place.compilation);
  const segments = source.segments && compileInput(place, ["idoc", "segments"], source.segments as Json);
  const settings = compileInput(place, ["idoc", "control"], controlSettings(source));
  const timeZone = place.destination?.timeZone ?? "UTC";

  return (scope) => {
    const given = idocFromPayload(segments ? segments(scope) : exactValue(scope.current));
    const [date = "", time = ""] = wallClock(scope.row.created_at, timeZone).replace(/[-:]/g, "").split("T");
    const number = sentNumber(scope.row.id, scope.key);
    const control: IdocFields = {
      SNDPRT: "LS",
      RCVPRT: "LS",
      CREDAT: date,
      CRETIM: time,
      ...Object.fromEntries(Object.entries(given.control).filter(([name]) => !NOT_PASSED_ON.includes(name))),
      ...fieldsFrom(settings(scope), "control"),
      DOCNUM: number,
    };
    for (const [setting, field] of Object.entries(SETTINGS)) {
      if (!control[field] && field !== "CIMTYP")
        throw new IdocError(`The IDoc has no ${field}. Give the step "${setting}".`);
    }
    control.SNDPOR ??= control.SNDPRN ?? "";

    // A neighbouring type's schema would refuse segments that this type has.
    const schema = schemas.find(({ name }) => name === idocTypeOf({ control }));
    const idoc = forSap({ control, segments: given.segments }, schema);
    Object.assign(scope.state, { idoc: number, idocStep: scope.stepName });
    scope.log.add(
      "I",
      idocMessage("I", "sent", `${idocLabel(idoc)} of type ${idocTypeOf(idoc)} goes to ${control.RCVPRN}.`, [number]),
    );
    return { idoc, schema };
  };
}

function controlSettings(source: IdocSendSource): Record<string, string> {
  const names = CONTROL_LAYOUT.map(({ name }) => name);
  for (const name of Object.keys(source.control)) {
    if (!names.includes(name)) throw new Problem("invalid_value", unknownName("control field", name, names));
    if (name === "DOCNUM") throw new Problem("invalid_value", "Walkdown numbers its IDocs itself. Remove DOCNUM.");
  }
  const named = (Object.keys(SETTINGS) as (keyof typeof SETTINGS)[]).flatMap((setting) =>
    source[setting] === undefined ? [] : [[SETTINGS[setting], source[setting]]],
  );
  return { ...Object.fromEntries(named), ...source.control };
}

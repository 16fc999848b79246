import type { LogMessage } from "../../../api/hub.ts";
import { Problem } from "../../../base/problem.ts";
import { allSegments, type Idoc, idocLabel, idocTypeOf, isRaw } from "../../../sap/idoc/idoc.ts";
import { idocToPayload } from "../../../sap/idoc/payload.ts";
import { applyIdocSchema, findIdocSchema } from "../../../sap/idoc/schema.ts";
import type { InterfaceDefinition } from "../../definitions.ts";
import { MAX_PAYLOAD_BYTES, type Payload, toPayload } from "../../payload/parse.ts";
import { type Hub, interfaceNamed } from "../../setup.ts";
import { type Claim, describeKind, meets } from "./claims.ts";
import { idocMessage } from "./log.ts";
import { UNASSIGNED } from "./names.ts";

/** The message that an IDoc becomes. */
export interface Assignment {
  idoc: Idoc;
  definition: InterfaceDefinition;
  payload: Payload;
  claim: Claim | undefined;
  /** Why it goes to `idoc-unassigned`, if it does. */
  obstacle?: LogMessage;
}

export function assign(hub: Hub, given: Idoc): Assignment {
  const { claims, schemas } = hub.definition.idocs;
  const { control } = given;
  const schema = findIdocSchema(given, schemas);
  const idoc = schema ? applyIdocSchema(given, schema) : given;
  const claim = claims.find((each) => meets(control, each));
  const to = (name: string, content: unknown): Assignment => ({
    idoc,
    definition: interfaceNamed(hub, name),
    payload: limited(idoc, toPayload(content)),
    claim,
  });

  const content = idocToPayload(idoc);
  if (!claim) {
    const text = `Nothing claims ${describeKind(control)}. Add "idoc" to an interface or a business object, restart the server, then release this message.`;
    return { ...to(UNASSIGNED, content), obstacle: idocMessage("E", "unclaimed", text) };
  }
  // Mappers would take the fields of a raw segment for empty ones.
  const raw = allSegments(idoc).find((segment) => isRaw(segment) && segment.fields.SDATA !== "");
  if (raw) {
    const text = `${idocTypeOf(idoc)} came as flat records, and no schema has the segment ${raw.type}. List its XSD from WE60 under "idocs: schemas", restart the server, then restart this message.`;
    return { ...to(UNASSIGNED, content), obstacle: idocMessage("E", "noSchema", text) };
  }
  if (!claim.object) return to(claim.interface, content);
  const { type, version, idPath } = claim.object;
  const id = idPath ? undefined : control.DOCNUM;
  return to(claim.interface, { type, type_version: version, organization_id: control.SNDPRN, id, payload: content });
}

function limited(idoc: Idoc, payload: Payload): Payload {
  if (Buffer.byteLength(payload.text) <= MAX_PAYLOAD_BYTES) return payload;
  throw new Problem("too_large", `${idocLabel(idoc)} is over the limit of ${MAX_PAYLOAD_BYTES} bytes for a message.`);
}

import { soapEnvelope } from "../http/envelope.ts";
import { escapeXml, toXmlName } from "../http/xml.ts";
import type { Idoc } from "./idoc.ts";
import type { IdocSchema } from "./schema.ts";
import { idocElement } from "./write-xml.ts";

const NAMESPACE = ' xmlns="urn:sap-com:document:sap:idoc:soap:messages"';

/** One IDoc under its sender's and its receiver's number. */
export interface IdocAssignment {
  transferId: string;
  dbId: string;
}

export function idocSoapRequest(idocs: readonly Idoc[], schema: IdocSchema | undefined): string {
  return soapEnvelope(idocElement(idocs, { schema }, NAMESPACE));
}

/** What a receiver answers once it has stored IDocs of this type. */
export function idocSoapReply(type: string, assignments: readonly IdocAssignment[]): string {
  const tag = `${toXmlName(type)}Response`;
  const rows = assignments.map(
    ({ transferId, dbId }) =>
      `<IdocAssign><TransferId>${escapeXml(transferId)}</TransferId><DbId>${escapeXml(dbId)}</DbId></IdocAssign>`,
  );
  return soapEnvelope(`<${tag}${NAMESPACE}>${rows.join("")}</${tag}>`);
}

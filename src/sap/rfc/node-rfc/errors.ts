import { isRecord } from "../../../base/collections.ts";
import { AbapException, type AbapMessage, CommunicationError, LogonError, SystemFailure } from "../../errors.ts";
import { maskSecrets } from "../config/secrets.ts";
import type { LogonParameters } from "../driver.ts";

/** RFC_ERROR_GROUP of SAP's library. */
const GROUPS = { abapApplication: 1, abapRuntime: 2, logon: 3, externalApplication: 6, authorization: 7 };

/** node-rfc rejects with plain objects. They are not kept as the cause, since they may quote the parameters. */
export function toSapError(error: unknown, parameters: LogonParameters, wasSent: boolean): Error {
  const fields = isRecord(error) ? error : { message: error };
  const text = (name: string): string => maskSecrets(String(fields[name] ?? "").trim(), parameters);
  const key = text("key") || text("codeString");
  const message = text("message") || key || "The client gave no reason.";
  const abapMessage: AbapMessage | undefined = text("abapMsgClass")
    ? {
        type: text("abapMsgType"),
        class: text("abapMsgClass"),
        number: text("abapMsgNumber"),
        variables: withoutEmptyEnd([1, 2, 3, 4].map((place) => text(`abapMsgV${place}`))),
        text: message,
      }
    : undefined;

  switch (fields.group) {
    case GROUPS.abapApplication:
      return new AbapException(key, abapMessage);
    case GROUPS.abapRuntime:
    case GROUPS.externalApplication:
      return new SystemFailure(message, key || undefined, abapMessage);
    case GROUPS.logon:
    case GROUPS.authorization:
      return new LogonError(message);
    default:
      return new CommunicationError(message, wasSent);
  }
}

function withoutEmptyEnd(texts: string[]): string[] {
  return texts.slice(0, texts.findLastIndex(Boolean) + 1);
}

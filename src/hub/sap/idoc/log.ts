import type { LogMessage, LogType } from "../../../api/hub.ts";
import { logMessage } from "../../log.ts";

export const IDOC_CLASS = "IDOC";

/** Numbers from 001 to 099 are left to SAP's status codes: IDOC/051 is status 51. */
export const IDOC_NUMBERS = {
  sent: "100",
  passedOn: "101",
  repeated: "102",
  reported: "103",
  stored: "104",
  unclaimed: "110",
  noSchema: "111",
  unreadable: "112",
  numberReused: "113",
} as const;

export function idocMessage(
  type: LogType,
  kind: keyof typeof IDOC_NUMBERS,
  text: string,
  variables: string[] = [],
): LogMessage {
  return { ...logMessage(type, { class: IDOC_CLASS, number: IDOC_NUMBERS[kind], text }), variables };
}

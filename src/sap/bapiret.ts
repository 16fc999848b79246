import { LOG_TYPES, type LogMessage } from "../api/hub.ts";
import { isRecord } from "../base/collections.ts";

/** SAP's structure for a message. Numbers are text, with their leading zeros. */
export interface Bapiret2 {
  TYPE: string;
  ID: string;
  NUMBER: string;
  MESSAGE: string;
  LOG_NO: string;
  LOG_MSG_NO: string;
  MESSAGE_V1: string;
  MESSAGE_V2: string;
  MESSAGE_V3: string;
  MESSAGE_V4: string;
  PARAMETER: string;
  ROW: number;
  FIELD: string;
  SYSTEM: string;
}

const MESSAGE_LENGTH = 220;
const VARIABLE_LENGTH = 50;
const CLASS_LENGTH = 20;

/** A text too long for one row continues in further rows of the same type, so nothing is cut. */
export function toBapiret2({ type, class: messageClass, number, variables, text }: LogMessage): Bapiret2[] {
  const [MESSAGE_V1 = "", MESSAGE_V2 = "", MESSAGE_V3 = "", MESSAGE_V4 = ""] = variables.map((each) =>
    each.slice(0, VARIABLE_LENGTH),
  );
  const pieces = text.match(new RegExp(`.{1,${MESSAGE_LENGTH}}`, "gsu")) ?? [""];
  return pieces.map((MESSAGE) => ({
    TYPE: type,
    ID: messageClass.slice(0, CLASS_LENGTH),
    NUMBER: number,
    MESSAGE,
    LOG_NO: "",
    LOG_MSG_NO: "000000",
    MESSAGE_V1,
    MESSAGE_V2,
    MESSAGE_V3,
    MESSAGE_V4,
    PARAMETER: "",
    ROW: 0,
    FIELD: "",
    SYSTEM: "",
  }));
}

/**
 * Reads a RETURN structure or table of BAPIRET2, BAPIRET1, BAPIRETURN1 or BAPIRETURN, with field names in either case.
 * A row without a type is SAP's "no message".
 */
export function fromBapiret2(content: unknown): LogMessage[] {
  return [content].flat().flatMap((row) => {
    if (!isRecord(row)) return [];
    const field = (name: string): string => String(row[name] ?? row[name.toLowerCase()] ?? "").trim();
    const type = LOG_TYPES.find((each) => each === field("TYPE").toUpperCase());
    const variables = [1, 2, 3, 4].map((place) => field(`MESSAGE_V${place}`));
    while (variables.at(-1) === "") variables.pop();
    // BAPIRETURN has one CODE: two characters of the class, and the number. BAPI_CORU_RETURN and its kin spell it out.
    const [, codeClass = "", codeNumber = ""] = /^(.*?)\s*(\d{3})$/.exec(field("CODE")) ?? [];
    const digits = field("NUMBER") || field("MESSAGE_NUMBER") || codeNumber;
    const number = digits === "" ? "" : digits.padStart(3, "0");
    const messageClass = field("ID") || field("MESSAGE_ID") || codeClass;
    const text = field("MESSAGE");
    return type ? [{ type, class: messageClass, number, variables, text }] : [];
  });
}

import type { Insertable } from "kysely";
import type { LogMessage, LogType } from "../api/hub.ts";
import { storableText } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";

const LONGEST_TEXT = 2000;

/** The numbers of the hub's own log messages, whose class is HUB. Restart groups and alerts match on them. */
export const HUB_NUMBERS = {
  thrown: "001",
  timeout: "002",
  outcomeUnknown: "003",
  interrupted: "004",
  indexField: "010",
  queueKey: "011",
  sequence: "012",
  schema: "013",
  refused: "014",
  configuration: "020",
  notConnected: "021",
  continued: "030",
  autoRestart: "031",
  waiting: "032",
  alert: "033",
  status: "034",
  noStatus: "035",
  routed: "036",
  stored: "037",
  inherited: "038",
  action: "040",
  decision: "041",
} as const;

export interface LogInput {
  /** `&1` to `&4` stand for the variables, as in SAP's message texts. */
  text?: string;
  class?: string;
  number?: string | number;
  variables?: (string | number)[];
}

export function logMessage(type: LogType, input: string | LogInput): LogMessage {
  const {
    text = "",
    class: messageClass = "APP",
    number = 0,
    ...rest
  } = typeof input === "string" ? { text: input } : input;
  const variables = ("variables" in rest ? (rest.variables ?? []) : []).map(String);
  const filled = text.replace(/&([1-4])/g, (mark, place: string) => variables[Number(place) - 1] ?? mark);
  return {
    type,
    class: storableText(messageClass),
    number: storableText(String(number).padStart(3, "0")),
    variables,
    text: storableText((filled || variables.join(" ")).slice(0, LONGEST_TEXT)),
  };
}

export function hubMessage(type: LogType, kind: keyof typeof HUB_NUMBERS, text: string): LogMessage {
  return logMessage(type, { class: "HUB", number: HUB_NUMBERS[kind], text });
}

export function isFailure({ type }: LogMessage): boolean {
  return type === "E" || type === "A" || type === "X";
}

/** The columns by which failures are listed and grouped. */
export function causeColumns(failure: LogMessage | undefined): { cause: string | null; error: string | null } {
  return { cause: failure ? `${failure.class}/${failure.number}` : null, error: failure?.text ?? null };
}

export interface LogPlace {
  at?: number;
  run?: number;
  step?: string | undefined;
  user?: string;
}

export function logRow(messageId: number, message: LogMessage, place: LogPlace = {}): Insertable<Tables["hub_log"]> {
  return {
    message_id: messageId,
    run: place.run ?? null,
    step: place.step ?? null,
    at: place.at ?? Date.now(),
    user_name: place.user ?? null,
    type: message.type,
    class: message.class,
    number: message.number,
    variables: JSON.stringify(message.variables),
    text: message.text,
    folded: message.text.toLowerCase(),
  };
}

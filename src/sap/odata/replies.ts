import { isRecord, own } from "../../base/collections.ts";
import { type Json, parseExactJson } from "../../base/json.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { type AbapMessage, SapError } from "../errors.ts";
import { type HttpReply, statusError } from "../http/reply.ts";
import { childText, parseXml } from "../http/xml.ts";

const SEVERITIES = { success: "S", info: "I", warning: "W", error: "E", 1: "S", 2: "I", 3: "W", 4: "E" };
/** Gateway's wrappers around the application's own message, such as "An exception was raised". */
const WRAPPER = /^(SY\/530|\/IWBEP\/CM_MGW_RT\/02[02]|\/IWBEP\/CX_.*)$/;

/** The service refused, and said why. The first of `messages` is the cause. */
export class ODataError extends SapError {
  override readonly name = "ODataError";

  constructor(
    readonly httpStatus: number,
    readonly messages: AbapMessage[],
    /** The method and address. */
    readonly target: string,
  ) {
    super("refused_by_sap", messages[0]?.text ?? `SAP answered ${httpStatus}.`);
  }
}

/** Undefined for what is no JSON. */
export function jsonOf(text: string): Json | undefined {
  try {
    return parseExactJson(text, /^-?[\d.]{17}|\d{16}/);
  } catch {
    return undefined;
  }
}

export function field(value: Json | undefined, ...names: string[]): Json | undefined {
  return names.reduce((outer, name) => (isRecord(outer) ? own(outer, name) : undefined), value);
}

/** The error that a reply with a status of failure stands for. */
export function refusalOf(reply: HttpReply): SapError {
  const error = field(jsonOf(reply.text), "error") ?? xmlError(reply.text);
  const details = field(error, "details") ?? field(error, "innererror", "errordetails");
  const all = [error, details].flat().filter((each) => textOf(each) !== "");
  const isWrapper = (each: Json | undefined): boolean => WRAPPER.test(String(field(each, "code")));
  const messages = distinct([...all.filter((each) => !isWrapper(each)), ...all.filter(isWrapper)], "E");
  const errors = messages.filter(({ type }) => type === "E");
  const rest = messages.filter(({ type }) => type !== "E");
  return messages.length > 0 ? new ODataError(reply.status, [...errors, ...rest], reply.target) : statusError(reply);
}

/** The messages that come with a success. */
export function remarksOf({ headers }: HttpReply): AbapMessage[] {
  const header = jsonOf(String(headers["sap-message"] ?? headers["sap-messages"]));
  return distinct([header, field(header, "details")].flat(), "I");
}

function xmlError(text: string): Json | undefined {
  const root = attempt(() => parseXml(text));
  if (root instanceof Problem || root.name !== "error") return undefined;
  return { code: childText(root, "code"), message: childText(root, "message") };
}

function textOf(entry: Json | undefined): string {
  const text = field(entry, "message", "value") ?? field(entry, "message");
  return typeof text === "string" ? text.trim() : "";
}

function distinct(entries: (Json | undefined)[], usualType: string): AbapMessage[] {
  const messages = new Map<string, AbapMessage>();
  for (const entry of entries) {
    const text = textOf(entry);
    if (text === "" || messages.has(text) || !isRecord(entry)) continue;
    const code = String(entry.code ?? "");
    const [, messageClass = code, number = ""] = /^(.+)\/(\d{3})$/.exec(code) ?? [];
    const [, severity] = Object.entries(entry).find(([name]) => /severity$/i.test(name)) ?? [];
    const type = own<string>(SEVERITIES, String(severity)) ?? usualType;
    messages.set(text, { type, class: messageClass, number, variables: [], text });
  }
  return [...messages.values()];
}

import { isRecord, own } from "../../../base/collections.ts";
import { Problem } from "../../../base/problem.ts";
import { unknownName } from "../../../base/suggest.ts";
import type { LogonParameters } from "../driver.ts";
import { parseConnectionString } from "./connection-string.ts";
import { concealed } from "./secrets.ts";

/** Options by name, in either case, or a connection string such as `ashost="sap1" sysnr="00"`. */
export type ParameterInput = string | Readonly<Record<string, string | number | boolean | undefined>>;

export interface Option {
  /** Completes "The option must be …". Absent where any text will do. */
  expects?: string;
  /** The value in its one spelling, or undefined if it is not valid. */
  read?(text: string): string | undefined;
}

/** What a destination or a server accepts. Names are in lower case. */
export interface OptionRules {
  options: Readonly<Record<string, Option>>;
  aliases?: Readonly<Record<string, string>>;
  /** Options of SAP's that cannot be honoured, each with the values that ask for nothing and so may pass. */
  unsupported?: Readonly<Record<string, readonly string[]>>;
  /** What to do instead of using an unsupported option. */
  advice?: string;
  /** Says what is missing, or does not go together. */
  conflictIn?(parameters: LogonParameters): string | undefined;
}

export const TEXT: Option = {};

export const FLAG: Option = {
  expects: "0 or 1",
  read: (text) => own({ 0: "0", 1: "1", false: "0", true: "1" }, text.toLowerCase()),
};

export const SECONDS: Option = {
  expects: "a number of seconds up to 86400",
  read: (text) => (/^\d+(\.\d+)?$/.test(text) && Number(text) <= 86_400 ? text : undefined),
};

/** A port, or a name from SAP's entries in /etc/services. */
export const SERVICE: Option = {
  expects: "a port number, or a name such as sapgw00",
  read: (text) => (/^sap\w+$/.test(text) ? text : wholeNumber(1, 65_535).read?.(text)),
};

/** A code such as a client, whose leading zeros YAML and JSON may have dropped. */
export function digits(length: number): Option {
  const pattern = new RegExp(`^\\d{1,${length}}$`);
  return { expects: `${length} digits`, read: (text) => (pattern.test(text) ? text.padStart(length, "0") : undefined) };
}

export function wholeNumber(least: number, most: number): Option {
  return {
    expects: `a whole number from ${least} to ${most}`,
    read: (text) =>
      /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most ? `${Number(text)}` : undefined,
  };
}

/**
 * The options under their usual names, each checked. Later layers override earlier ones, and an empty value takes an
 * option back. No message quotes a value, and the result hides its secrets from `JSON.stringify` and `console.log`.
 */
export function checkParameters(rules: OptionRules, ...layers: ParameterInput[]): LogonParameters {
  const parameters: Record<string, string> = {};
  for (const layer of layers) {
    const seen = new Set<string>();
    for (const [spelling, text] of entriesOf(layer)) {
      const name = optionNamed(rules, spelling);
      if (seen.has(name)) throw new Problem("invalid_value", `The option "${name}" is given twice.`);
      seen.add(name);
      const value = text === "" ? undefined : checkValue(rules, name, text);
      if (value === undefined) delete parameters[name];
      else parameters[name] = value;
    }
  }
  const conflict = rules.conflictIn?.(parameters);
  if (conflict) throw new Problem("invalid_value", conflict);
  return concealed(parameters);
}

/** The usual name of an option that the rules know, supported or not. */
export function findOption(rules: OptionRules, spelling: string): string | undefined {
  const name = own(rules.aliases, spelling.toLowerCase()) ?? spelling.toLowerCase();
  return (own(rules.options, name) ?? own(rules.unsupported, name)) ? name : undefined;
}

export function optionNamed(rules: OptionRules, spelling: string): string {
  const name = findOption(rules, spelling);
  if (name === undefined)
    throw new Problem("invalid_value", unknownName("option", spelling, Object.keys(rules.options)));
  return name;
}

/** Undefined for an unsupported option that asks for nothing. */
export function checkValue(rules: OptionRules, name: string, text: string): string | undefined {
  const option = own(rules.options, name);
  if (!option) {
    if (own(rules.unsupported, name)?.includes(text.toUpperCase())) return undefined;
    throw new Problem("invalid_value", `The option "${name}" is not supported. ${rules.advice ?? ""}`.trimEnd());
  }
  const value = option.read ? option.read(text) : text;
  if (value === undefined) throw new Problem("invalid_value", `The option "${name}" must be ${option.expects}.`);
  return value;
}

function entriesOf(input: ParameterInput): [string, string][] {
  if (typeof input === "string") return parseConnectionString(input);
  if (!isRecord(input)) throw new Problem("invalid_value", "Give the options as an object or a connection string.");
  return Object.entries(input).flatMap(([name, value]): [string, string][] => {
    if (value === undefined) return [];
    if (typeof value === "boolean") return [[name, value ? "1" : "0"]];
    if (typeof value === "string" || typeof value === "number") return [[name, String(value)]];
    throw new Problem("invalid_value", `The option "${name}" must be text or a number.`);
  });
}

import { own } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { unknownName } from "../../base/suggest.ts";
import { exactValue } from "../payload/parse.ts";
import { PayloadPath, scalarText } from "../payload/path.ts";
import type { LocalScope, RemoteScope } from "./step.ts";

export type Variables = Readonly<Record<string, string | undefined>>;

const VARIABLE = /\$\{(\w+)(?::-([^}]*))?\}/g;
export const PART = /(\$\{[^}]*\}|\{[^{}]+\})/;

/** The environment variables that a text needs and that have no default. */
export function requiredVariables(text: string): string[] {
  return [...text.matchAll(VARIABLE)].filter(([, , fallback]) => fallback === undefined).map(([, name = ""]) => name);
}

/** Fills `${NAME}` and `${NAME:-default}`. This happens at the moment of use, so that secrets are never stored. */
export function expand(text: string, variables: Variables): string {
  return text.replace(VARIABLE, (_, name: string, fallback: string | undefined) => {
    const value = own(variables, name) || fallback;
    if (value === undefined) throw new Problem("invalid_value", `The environment variable ${name} is not set.`);
    return value;
  });
}

function baseUrl(variables: Variables): string {
  return (variables.WALKDOWN_URL ?? "").replace(/\/+$/, "");
}

/** The address of a message in the Cockpit, or of the list of them. */
export function messageLink(variables: Variables, id?: number): string {
  return `${baseUrl(variables)}/cockpit/messages${id === undefined ? "" : `/${id}`}`;
}

const BUILT_IN = ["id", "interface", "key", "link", "url"];
const GROUPS = ["message", "fields", "payload", "state"];

function partsOf(text: string): (string | PayloadPath)[] {
  return text
    .split(PART)
    .map((part, index) => (index % 2 === 1 && part.startsWith("{") ? new PayloadPath(part.slice(1, -1)) : part));
}

export function hasPlaceholders(text: string): boolean {
  return text.split(PART).some((part, index) => index % 2 === 1 && part.startsWith("{"));
}

/** Throws for a placeholder that names nothing, or two things. */
export function checkPlaceholders(text: string, fields: string[]): void {
  for (const part of partsOf(text)) {
    if (typeof part === "string") continue;
    const name = fields.includes(part.text) ? part.text : (/^[\p{L}\d_]*/u.exec(part.text)?.[0] ?? "");
    const known = [...fields, ...BUILT_IN, ...GROUPS];
    if (!known.includes(name)) throw new Problem("invalid_value", unknownName("placeholder", name, known));
    if (fields.includes(name) && BUILT_IN.includes(name)) {
      throw new Problem(
        "invalid_value",
        `{${name}} could mean two things. Write {fields.${name}} or {message.${name}}.`,
      );
    }
  }
}

/** A text with environment variables, and with placeholders for the message, its index fields, payload and state. */
export class Template {
  readonly #parts: (string | PayloadPath)[];

  constructor(
    text: string,
    private readonly variables: Variables,
  ) {
    this.#parts = partsOf(text);
  }

  /** `encode` keeps a message's values from changing the meaning of the text around them. */
  fill(scope: LocalScope | RemoteScope, encode: (value: string) => string = (value) => value): string {
    let data: Json | undefined;
    const valueAt = (path: PayloadPath): string => {
      data ??= placeholderData(scope, this.variables);
      const value = own(scope.message.fields, path.text) ?? path.read(data);
      if (value === undefined) throw new Problem("invalid_value", `The message has no value for {${path.text}}.`);
      return scalarText(value) ?? (value === null ? "" : JSON.stringify(value, null, 2));
    };
    return this.#parts
      .map((part) => (typeof part === "string" ? expand(part, this.variables) : encode(valueAt(part))))
      .join("");
  }
}

/** All that placeholders can name. */
export function placeholderData(scope: LocalScope | RemoteScope, variables: Variables): Record<string, Json> {
  const { id, interface: name, fields } = scope.message;
  const message = { id, interface: name, key: scope.key, link: messageLink(variables, id), url: baseUrl(variables) };
  return { ...message, ...fields, message, fields, payload: exactValue(scope.current), state: scope.state as Json };
}

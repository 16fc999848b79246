import { own } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { PayloadPath, scalarText } from "../payload/path.ts";
import type { LocalScope, RemoteScope } from "./step.ts";

export type Variables = Readonly<Record<string, string | undefined>>;

const VARIABLE = /\$\{(\w+)(?::-([^}]*))?\}/g;
const PART = /(\$\{[^}]*\}|\{[^{}]+\})/;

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

/** A text with environment variables and with `{id}`, `{link}`, `{url}`, `{key}`, `{field}`, `{payload.…}` or `{state.…}`. */
export class Template {
  readonly #parts: (string | PayloadPath)[];

  constructor(
    text: string,
    private readonly variables: Variables,
  ) {
    this.#parts = text
      .split(PART)
      .map((part, index) => (index % 2 === 1 && part.startsWith("{") ? new PayloadPath(part.slice(1, -1)) : part));
  }

  /** `encode` keeps a message's values from changing the meaning of the text around them. */
  fill(scope: LocalScope | RemoteScope, encode: (value: string) => string = (value) => value): string {
    const { id, interface: name, fields } = scope.message;
    const link = messageLink(this.variables, id);
    const data = {
      id,
      url: baseUrl(this.variables),
      interface: name,
      link,
      key: scope.key,
      ...fields,
      payload: scope.payload,
      state: scope.state,
    } as Json;
    return this.#parts
      .map((part) => {
        if (typeof part === "string") return expand(part, this.variables);
        const value = part.read(data);
        if (value === undefined) throw new Problem("invalid_value", `The message has no value for {${part.text}}.`);
        return encode(scalarText(value) ?? (value === null ? "" : JSON.stringify(value, null, 2)));
      })
      .join("");
  }
}

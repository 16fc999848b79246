import { Problem } from "../../base/problem.ts";

const MAX_DEPTH = 10;

/** `{Name first, Key=value}`, before it has a meaning. The argument without a key stands under "". */
export interface Extension {
  name: string;
  arguments: Map<string, string | Extension>;
}

/** An attribute's value: an extension in braces, or else text. A leading `{}` marks text that starts with a brace. */
export function readValue(value: string): string | Extension {
  if (value.startsWith("{}")) return value.slice(2);
  if (!/^\s*\{\s*[a-z]/i.test(value)) return value;
  const reader = new Reader(value.trim());
  const extension = reader.extension(0);
  // A brace too many changes no meaning.
  if (!/^[\s}]*$/.test(reader.rest)) throw fault(`"${reader.rest.trim()}" stands after the closing brace.`);
  return extension;
}

const fault = (message: string): Problem => new Problem("invalid_file", message);

class Reader {
  constructor(public rest: string) {}

  extension(depth: number): Extension {
    if (depth > MAX_DEPTH) throw fault(`Braces nest ${MAX_DEPTH} deep at most.`);
    const name = this.#take(/^\{\s*([\w:.]+)\s*/) ?? "";
    const extension: Extension = { name, arguments: new Map() };
    while (this.#take(/^(\})/) === undefined) {
      if (this.rest === "") throw fault(`{${name} has no closing brace.`);
      const key = this.#take(/^(\w+)\s*=\s*/) ?? "";
      if (extension.arguments.has(key))
        throw fault(
          key
            ? `{${name}} has ${key} twice.`
            : `{${name}} has two values without a name. Put text that holds a comma in single quotes.`,
        );
      extension.arguments.set(key, this.#value(depth));
      const isEnded = this.#take(/^\s*(,\s*|(?=\})|$)/) !== undefined;
      if (!isEnded) throw fault(`A comma is missing before "${this.rest.trim()}".`);
    }
    return extension;
  }

  #value(depth: number): string | Extension {
    if (/^\{\s*[a-z]/i.test(this.rest)) return this.extension(depth + 1);
    const quoted = this.#take(/^'((?:[^'\\]|\\.)*)'/s);
    if (quoted === undefined && this.rest.startsWith("'")) throw fault("A text has no closing '.");
    return (quoted ?? this.#bare()).replace(/^\{\}/, "").replace(/\\(.)/gs, "$1");
  }

  /** Up to the next comma or closing brace that is outside brackets and not escaped. */
  #bare(): string {
    let [end, open] = [0, 0];
    for (; end < this.rest.length; end++) {
      const character = this.rest.charAt(end);
      if (character === "\\") end++;
      else if (open === 0 && ",}".includes(character)) break;
      else if ("{[(".includes(character)) open++;
      else if ("}])".includes(character)) open = Math.max(open - 1, 0);
    }
    const text = this.rest.slice(0, end);
    this.rest = this.rest.slice(end);
    return text.trim();
  }

  #take(pattern: RegExp): string | undefined {
    const match = pattern.exec(this.rest);
    if (match) this.rest = this.rest.slice(match[0].length);
    return match?.[1];
  }
}

export interface Step {
  name: string;
  /** Written in square brackets. */
  isIndex: boolean;
}

/** `Children.Items[1].Title`. Empty or "." is the bound thing itself. */
export function readPath(path: string): Step[] {
  const text = path.trim().replace(/^\./, "");
  const step = /(?:^|\.)([\p{L}_][\p{L}\d_]*)|\.?\[([^[\]]+)\]/uy;
  const steps: Step[] = [];
  while (step.lastIndex < text.length) {
    const [, name, key] = step.exec(text) ?? [];
    if (name === undefined && key === undefined)
      throw fault(`"${path}" is no binding path. One looks like Properties.AllItems[NAME].Value.`);
    steps.push({ name: name ?? key?.trim().replace(/^(["'])(.*)\1$/, "$2") ?? "", isIndex: name === undefined });
  }
  return steps;
}

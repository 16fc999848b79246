import { ExpressionFault } from "./fault.ts";

const MAX_LENGTH = 10_000;

export interface Token {
  kind: "number" | "text" | "name" | "symbol" | "place" | "end";
  /** For text: without its quotes and escapes. */
  text: string;
  column: number;
  /** The column after its last character. */
  end: number;
}

const PATTERNS: [Token["kind"], RegExp][] = [
  ["number", /(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?[dfml]?(?![\p{L}\d_])/iuy],
  ["name", /[\p{L}_][\p{L}\d_]*/uy],
  ["text", /@"(?:[^"]|"")*"|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/sy],
  ["symbol", /\?\?|\?\.(?!\d)|&&|\|\||[=!<>]=|[-+*/%<>!?:.,()[\]]/y],
  ["place", /\{\d\}/y],
];

const ESCAPES = new Map(Object.entries({ n: "\n", r: "\r", t: "\t", b: "\b", f: "\f", "0": "\0" }));

const HINTS = new Map([
  ["=", "Compare with ==."],
  ["&", "Write && for and."],
  ["|", "Write || for or."],
  ...[..."“”„‘’"].map((mark): [string, string] => [mark, 'Use straight quotes: ".']),
]);

export function tokenize(source: string): Token[] {
  if (source.length > MAX_LENGTH)
    throw new ExpressionFault(MAX_LENGTH + 1, `An expression has ${MAX_LENGTH} characters at most.`);
  const tokens: Token[] = [];
  for (let position = 0; position < source.length; ) {
    if (/\s/.test(source.charAt(position))) position++;
    else {
      const token = tokenAt(source, position);
      tokens.push(token);
      position = token.end - 1;
    }
  }
  return tokens;
}

function tokenAt(source: string, position: number): Token {
  const column = position + 1;
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = position;
    const [raw] = pattern.exec(source) ?? [];
    if (raw) return { kind, text: kind === "text" ? unquote(raw, column) : raw, column, end: column + raw.length };
  }
  const character = source.charAt(position);
  if (`"'`.includes(character)) throw new ExpressionFault(column, `This text has no closing ${character}.`);
  if (/\d/.test(character)) throw new ExpressionFault(column, "This is neither a number nor a name.");
  throw new ExpressionFault(column, `"${character}" has no meaning here. ${HINTS.get(character) ?? ""}`.trimEnd());
}

function unquote(raw: string, column: number): string {
  if (raw.startsWith("@")) return raw.slice(2, -1).replaceAll('""', '"');
  return raw.slice(1, -1).replace(/\\(u[\da-fA-F]{4}|.)/gs, (_, escaped: string, offset: number) => {
    if (escaped.length > 1) return String.fromCharCode(Number.parseInt(escaped.slice(1), 16));
    const character = `"'\\`.includes(escaped) ? escaped : ESCAPES.get(escaped);
    if (character !== undefined) return character;
    throw new ExpressionFault(column + 1 + offset, `\\${escaped} is no escape. Write \\\\ for a backslash.`);
  });
}

/** Puts values in the places of {0}, {1} and so on. Each becomes text or part of a text, whatever it holds. */
export function fillExpression(template: string, values: readonly string[]): string {
  const fill = (text: string): string => text.replace(/\{(\d)\}/g, (place, index) => values[Number(index)] ?? place);
  let [filled, position] = ["", 0];
  for (const { kind, text, column, end } of tokenize(template)) {
    if (kind !== "place" && (kind !== "text" || fill(text) === text)) continue;
    filled += template.slice(position, column - 1) + JSON.stringify(fill(text));
    position = end - 1;
  }
  return filled + template.slice(position);
}

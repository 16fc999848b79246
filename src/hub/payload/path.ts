import { isRecord } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";

type Segment =
  | { kind: "field"; name: string }
  | { kind: "row"; number: number }
  | { kind: "match"; conditions: { field: string; value: string }[] }
  | { kind: "substring"; offset: number; length: number | undefined };

const NAME = /([\p{L}\d_/$@]+)|'([^']*)'/uy;
const SEPARATOR = /[-.]/y;
const ROW = /\[\s*(\d+)\s*\]/y;
const CONDITION = /\s*([\p{L}\d_/$@]+)\s*=\s*(?:'((?:[^']|'')*)'|([^\s\]']+))\s*/uy;
const SUBSTRING = /(?:\+(\d+))?(?:\((\d+)\))?$/y;

/**
 * A way into a payload: `header-id` or `header.id`, `items[1]` (rows count from 1), `items[plant=1000 and batch='']`,
 * and `code+1(2)` for two characters from offset 1. A name with other characters goes in single quotes.
 */
export class PayloadPath {
  readonly #segments: Segment[];

  constructor(readonly text: string) {
    this.#segments = parse(text);
  }

  /** Undefined when the payload has nothing there. */
  read(payload: Json): Json | undefined {
    let value: Json | undefined = payload;
    for (const segment of this.#segments) value = value === undefined ? undefined : follow(value, segment);
    return value;
  }

  /** The text at the path. Undefined when there is nothing, or a structure or table. */
  readText(payload: Json): string | undefined {
    return scalarText(this.read(payload));
  }
}

export function scalarText(value: Json | undefined): string | undefined {
  return value === undefined || typeof value === "object" ? undefined : String(value);
}

function follow(value: Json, segment: Segment): Json | undefined {
  switch (segment.kind) {
    case "field":
      return fieldOf(value, segment.name);
    case "row":
      return Array.isArray(value) ? value[segment.number - 1] : undefined;
    case "match":
      if (!Array.isArray(value)) return undefined;
      return value.find((row) =>
        segment.conditions.every(({ field, value: wanted }) => (scalarText(fieldOf(row, field)) ?? "") === wanted),
      );
    case "substring": {
      const end = segment.length === undefined ? undefined : segment.offset + segment.length;
      return scalarText(value)?.slice(segment.offset, end);
    }
  }
}

/** ABAP names have no case, so a name that is not there exactly is looked for in any case. */
function fieldOf(value: Json, name: string): Json | undefined {
  if (!isRecord(value)) return undefined;
  if (Object.hasOwn(value, name)) return value[name];
  const key = Object.keys(value).find((each) => each.toLowerCase() === name.toLowerCase());
  return key === undefined ? undefined : value[key];
}

function parse(text: string): Segment[] {
  let position = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    if (match) position = pattern.lastIndex;
    return match;
  };
  const fail = (expected: string): never => {
    throw new Problem("invalid_value", `In the path "${text}", column ${position + 1} needs ${expected}.`);
  };

  const field = (): Segment => {
    const [, plain, quoted] = take(NAME) ?? fail("a field name");
    return { kind: "field", name: plain ?? quoted ?? "" };
  };
  const brackets = (): Segment => {
    const row = take(ROW);
    if (row) return Number(row[1]) > 0 ? { kind: "row", number: Number(row[1]) } : fail("a row number from 1");
    position++;
    const conditions = [];
    do {
      const [, name = "", quoted, plain] = take(CONDITION) ?? fail("a row number or field=value");
      conditions.push({ field: name, value: plain ?? quoted?.replaceAll("''", "'") ?? "" });
    } while (take(/and\b/iy));
    if (!take(/\]/y)) fail('"and" or "]"');
    return { kind: "match", conditions };
  };

  const segments: Segment[] = text.startsWith("[") ? [] : [field()];
  while (position < text.length) {
    if (text[position] === "[") segments.push(brackets());
    else if (take(SEPARATOR)) segments.push(field());
    else {
      const [, offset, length] = take(SUBSTRING) ?? fail('"-", ".", "[" or a final +offset(length)');
      segments.push({ kind: "substring", offset: Number(offset ?? 0), length: length ? Number(length) : undefined });
    }
  }
  return segments;
}

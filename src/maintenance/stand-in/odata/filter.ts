import { own } from "../../../base/collections.ts";
import { fromMoment, ODataFault, type PropertyType, type Row, type Scalar, type Version } from "./values.ts";

type Test = (row: Row) => boolean;

const TOKEN = /\w*'(?:[^']|'')*'|[(),]|[^\s(),]+/g;

const COMPARISONS: Record<string, (order: number) => boolean> = {
  eq: (order) => order === 0,
  ne: (order) => order !== 0,
  gt: (order) => order > 0,
  ge: (order) => order >= 0,
  lt: (order) => order < 0,
  le: (order) => order <= 0,
};

export function compare(a: Scalar | undefined = null, b: Scalar | undefined = null): number {
  if (a === b) return 0;
  return a === null || (b !== null && a < b) ? -1 : 1;
}

/** Comparisons of a property with a literal, `startswith`, `contains` or `substringof`, under and, or and not. */
export function parseFilter(text: string, properties: Record<string, PropertyType>, version: Version): Test {
  const tokens = text.match(TOKEN)?.reverse() ?? [];
  const next = (): string => tokens.pop() ?? fail("it ends early");
  const takes = (word: string): boolean => tokens.at(-1) === word && tokens.pop() !== undefined;
  const expect = (word: string): unknown => takes(word) || fail(`"${word}" is missing`);
  const typeOf = (name: string): PropertyType => own(properties, name) ?? fail(`there is no property ${name}`);

  function fail(reason: string): never {
    throw new ODataFault(400, `The filter cannot be read: ${reason}.`);
  }

  function joined(word: "and" | "or", part: () => Test): Test {
    const parts = [part()];
    while (takes(word)) parts.push(part());
    return (row) => (word === "and" ? parts.every((test) => test(row)) : parts.some((test) => test(row)));
  }

  const either = (): Test => joined("or", () => joined("and", single));

  function single(): Test {
    const first = next();
    if (first === "not") {
      const inner = single();
      return (row) => !inner(row);
    }
    if (first === "(") {
      const inner = either();
      expect(")");
      return inner;
    }
    if (takes("(")) return textTest(first);
    const type = typeOf(first);
    const holds = own(COMPARISONS, next()) ?? fail(`a comparison is expected after ${first}`);
    const literal = readLiteral(next(), type, version);
    return (row) => holds(compare(row[first], literal));
  }

  function textTest(name: string): Test {
    if (name !== "startswith" && name !== (version === 2 ? "substringof" : "contains")) fail(`${name} is unknown`);
    const [left, , right] = [next(), expect(","), next(), expect(")")] as const;
    const [property, literal] = name === "substringof" ? [right, left] : [left, right];
    const part = String(readLiteral(literal, typeOf(property), version));
    return (row) => String(row[property] ?? "")[name === "startswith" ? "startsWith" : "includes"](part);
  }

  const test = either();
  return tokens.length === 0 ? test : fail(`${next()} is unexpected`);
}

export function readLiteral(text: string, type: PropertyType, version: Version): Scalar {
  const literal = text === "null" ? null : literalOf(text, type, version);
  if (literal === undefined) throw new ODataFault(400, `The literal ${text} does not fit its property.`);
  return literal;
}

function literalOf(text: string, type: PropertyType, version: Version): Scalar | undefined {
  const [, prefix, quoted] = /^(\w*)'(.*)'$/s.exec(text) ?? [];
  if (type === "boolean") return own({ true: true, false: false }, text);
  if (type === "decimal" || type === "double") return /^-?\d/.test(text) ? Number.parseFloat(text) : undefined;
  if (type === "time") return version === 2 ? quoted?.replace(/^PT(\d\d)H(\d\d)M(\d\d)S$/, "$1:$2:$3") : text;
  if (type !== "date" && type !== "instant") return prefix === "" ? quoted?.replaceAll("''", "'") : undefined;
  if (version === 4) return fromMoment(Date.parse(text), type);
  if (prefix !== (type === "date" ? "datetime" : "datetimeoffset")) return undefined;
  return fromMoment(Date.parse(type === "date" ? `${quoted}Z` : `${quoted}`), type);
}

import { finite, toCount, toMoment, toNumber, toPlain, toText, toTruth } from "./conversions.ts";
import { type Datum, type Method, Moment, namesOf, type Shape } from "./datum.ts";
import { dayOf } from "./members.ts";

/** Each is bound to the time that the expression takes for now. */
type Static = Shape<() => Date>;

/** A missing number gives a missing result, as in arithmetic. */
function arithmetic(least: number, most: number, work: (...numbers: number[]) => number): Method<unknown> {
  return [
    least,
    most,
    (_, ...given) => (given.some((each) => toPlain(each) === null) ? null : finite(work(...given.map(toNumber)))),
  ];
}

function converting(convert: (datum: Datum) => Datum): Method<unknown> {
  return [1, 1, (_, datum = null) => (toPlain(datum) === null ? null : convert(datum))];
}

/** Halves go to the even neighbour, as in .NET. */
function round(number: number, digits = 0): number {
  const scale = 10 ** toCount(digits, 15);
  const scaled = number * scale;
  const rounded = Math.round(scaled);
  return (rounded - scaled === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded) / scale;
}

const MATH: Static = {
  kind: "Math",
  members: { PI: () => Math.PI },
  methods: {
    Abs: arithmetic(1, 1, Math.abs),
    Ceiling: arithmetic(1, 1, Math.ceil),
    Floor: arithmetic(1, 1, Math.floor),
    Truncate: arithmetic(1, 1, Math.trunc),
    Round: arithmetic(1, 2, round),
    Sqrt: arithmetic(1, 1, Math.sqrt),
    Pow: arithmetic(2, 2, Math.pow),
    Log: arithmetic(1, 1, Math.log),
    Log10: arithmetic(1, 1, Math.log10),
    Min: arithmetic(2, 20, Math.min),
    Max: arithmetic(2, 20, Math.max),
  },
};

const STRING: Static = {
  kind: "string",
  members: { Empty: () => "" },
  methods: {
    IsNullOrEmpty: [1, 1, (_, text) => toText(text) === ""],
    IsNullOrWhiteSpace: [1, 1, (_, text) => toText(text).trim() === ""],
  },
};

const DATE_TIME: Static = {
  kind: "DateTime",
  members: {
    Now: (now) => new Moment(now()),
    UtcNow: (now) => new Moment(now()),
    Today: (now) => dayOf(new Moment(now())),
  },
  methods: { Parse: converting(toMoment) },
};

const CONVERT: Static = {
  kind: "Convert",
  methods: {
    ToDouble: converting(toNumber),
    ToInt32: converting((datum) => round(toNumber(datum)) + 0),
    ToBoolean: converting(toTruth),
    ToDateTime: converting(toMoment),
    ToString: [1, 1, (_, datum) => toText(datum)],
  },
};

const NUMBER: Static = { kind: "a number type", methods: { Parse: converting(toNumber) } };

const COMPARISONS = ["Ordinal", "InvariantCulture", "CurrentCulture"].flatMap((name) => [name, `${name}IgnoreCase`]);

export const STATICS: ReadonlyMap<string, Static> = new Map(
  Object.entries({
    Math: MATH,
    string: STRING,
    String: STRING,
    DateTime: DATE_TIME,
    Convert: CONVERT,
    int: NUMBER,
    double: NUMBER,
    StringComparison: {
      kind: "StringComparison",
      members: Object.fromEntries(COMPARISONS.map((name) => [name, () => name])),
    },
  }),
);

export const STATIC_MEMBERS = [...STATICS.values()].flatMap(namesOf);

import { checkLength, compare, finite, isEqual, toNumber, toPlain, toText, toTruth } from "./conversions.ts";
import { type Datum, Moment } from "./datum.ts";
import { Misuse } from "./fault.ts";
import { spanBetween } from "./members.ts";
import type { Operator } from "./parse.ts";

type Binary = (left: Datum, right: Datum) => Datum;

/** A missing number gives a missing result. */
function arithmetic(work: (a: number, b: number) => number): Binary {
  return (left, right) =>
    toPlain(left) === null || toPlain(right) === null ? null : finite(work(toNumber(left), toNumber(right)));
}

function ordering(holds: (order: number) => boolean): Binary {
  return (left, right) => {
    const order = compare(left, right);
    return order !== null && holds(order);
  };
}

function divisor(number: number): number {
  if (number === 0) throw new Misuse("Division by zero.");
  return number;
}

const [sum, difference] = [arithmetic((a, b) => a + b), arithmetic((a, b) => a - b)];

/** Those that need both sides. */
export const BINARY: Record<Exclude<Operator, "&&" | "||" | "??">, Binary> = {
  "==": isEqual,
  "!=": (left, right) => !isEqual(left, right),
  "<": ordering((order) => order < 0),
  "<=": ordering((order) => order <= 0),
  ">": ordering((order) => order > 0),
  ">=": ordering((order) => order >= 0),
  "*": arithmetic((a, b) => a * b),
  "/": arithmetic((a, b) => a / divisor(b)),
  "%": arithmetic((a, b) => a % divisor(b)),
  "+"(left, right) {
    if (typeof toPlain(left) !== "string" && typeof toPlain(right) !== "string") return sum(left, right);
    const [a, b] = [toText(left), toText(right)];
    checkLength(a.length + b.length);
    return a + b;
  },
  "-"(left, right) {
    const [a, b] = [toPlain(left), toPlain(right)];
    return a instanceof Moment && b instanceof Moment ? spanBetween(a, b) : difference(a, b);
  },
};

export const UNARY: Record<"!" | "-" | "+", (datum: Datum) => Datum> = {
  "!": (datum) => !toTruth(datum),
  "-": (datum) => difference(0, datum),
  "+": (datum) => difference(datum, 0),
};

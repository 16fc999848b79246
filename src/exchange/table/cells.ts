import { Problem } from "../../base/problem.ts";
import { quote } from "../../base/words.ts";
import type { PropertyDefinition, PropertyType, Value } from "../../model/definition.ts";
import { toValue } from "../../model/values.ts";
import { type DateOrder, DateSurvey, parseWallTime, toInstant } from "./dates.ts";
import { type DecimalMark, DecimalSurvey, parseNumber } from "./numbers.ts";

export interface Spelling {
  dateOrder?: DateOrder | undefined;
  decimal?: DecimalMark | undefined;
  timeZone: string;
}

/** What the cells of a column show together of how it spells numbers and dates. */
export class ColumnSurvey {
  readonly decimals = new DecimalSurvey();
  readonly dates = new DateSurvey();

  static bearsOn(type: PropertyType | undefined): boolean {
    return type === "integer" || type === "double" || type === "date" || type === "datetime";
  }

  add(line: number, text: string): void {
    this.decimals.add(line, text);
    this.dates.add(line, text);
  }
}

export interface Column {
  name: string;
  survey: ColumnSurvey;
  prefersDecimalPoint: boolean;
}

export type CellReader = (text: string) => Value | null;

const TRUE = ["true", "yes", "y", "t", "1", "x", "ja", "j", "wahr"];
const FALSE = ["false", "no", "n", "f", "0", "nein", "falsch"];
/** How SAP writes "no date". */
const INITIAL_DATE = /^(0{8}|0000-00-00|00[./]00[./]0000)$/;

/** Makes the reader of one column's cells for one property. How dates and numbers are spelled is settled here, once. */
export function cellReader(property: PropertyDefinition, column: Column, spelling: Spelling): CellReader {
  const { expected, parse } = parserFor(property, column, spelling);
  const choices = new Map<string, Value>();
  for (const { value, label } of property.list ?? []) choices.set(label.toLowerCase(), value);
  for (const { value } of property.list ?? []) choices.set(String(value).toLowerCase(), value);
  for (const { value } of property.list ?? []) choices.set(String(value), value);

  return (text) => {
    if (text === "") return null;
    const value =
      choices.size > 0 ? (choices.get(text) ?? choices.get(text.toLowerCase()) ?? parse(text)) : parse(text);
    if (value === undefined) throw new Problem("invalid_value", `${quote(text)} is not ${expected}.`);
    return toValue(property, value);
  };
}

interface Parser {
  expected: string;
  parse(text: string): Value | null | undefined;
}

function parserFor({ type }: PropertyDefinition, column: Column, spelling: Spelling): Parser {
  switch (type) {
    case "boolean":
      return {
        expected: "yes or no (true/false, yes/no, 1/0 or X)",
        parse: (text) =>
          TRUE.includes(text.toLowerCase()) ? true : FALSE.includes(text.toLowerCase()) ? false : undefined,
      };
    case "integer":
    case "double": {
      const mark = spelling.decimal ?? column.survey.decimals.decide(column.name, column.prefersDecimalPoint);
      return { expected: `a number with "${mark}" before its decimals`, parse: (text) => parseNumber(text, mark) };
    }
    case "date":
    case "datetime": {
      const order = spelling.dateOrder ?? column.survey.dates.decide(column.name);
      return {
        expected: `a date that exists, such as 2026-03-31 or ${order === "day-first" ? "31/03/2026" : "03/31/2026"}`,
        parse(text) {
          if (INITIAL_DATE.test(text)) return null;
          const wall = parseWallTime(text, order);
          return wall && (type === "date" ? wall.date : toInstant(wall, spelling.timeZone));
        },
      };
    }
    case "geo":
      // Two whole numbers are more likely one number with a decimal comma than a place to within 100 km.
      return {
        expected: "a latitude and a longitude with decimal points, as 48.2082,16.3738",
        parse: (text) => (text.includes(".") ? text : undefined),
      };
    default:
      return { expected: "text", parse: (text) => text };
  }
}

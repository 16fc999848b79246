import { own } from "../../base/collections.ts";
import { isEqual } from "../../expression/conversions.ts";
import { type Datum, isHost } from "../../expression/datum.ts";
import type { Selector } from "../subject.ts";
import { CRITERION } from "../view/criterion.ts";
import { TEMPLATE } from "../view/template-use.ts";
import { collectionOf, viewOf } from "../view/view-model.ts";
import { asCode, asText, plainOf, textOf, truthOf } from "./format.ts";

export interface Converter {
  /** `isCode` says that the result will be run as an expression. */
  convert(value: Datum, parameter: Datum, isCode: boolean): Datum;
  /** For a two-way binding. Default: the value as it is. */
  back?(value: Datum, parameter: Datum): Datum;
}

export function format(value: Datum, pattern: Datum, isCode: boolean): Datum {
  return plainOf(value) === null ? null : (isCode ? asCode : asText)(textOf(pattern) || "{0}", [value]);
}

const isNull = (value: Datum): boolean => (isHost(value) ? value.plain() === null : value === null);

const TESTS: Record<string, (value: Datum, parameter: Datum) => boolean> = {
  Bool: truthOf,
  Null: isNull,
  NullObjOrEmptyStr: (value) => isNull(value) || plainOf(value) === "",
  Empty: (value) => isNull(value) || plainOf(value) === "" || collectionOf(value)?.entries.length === 0,
  Equal: (value, parameter) => isEqual(plainOf(value), plainOf(parameter)),
};

/** `NullToCol` collapses what is null, and `NullToVis` shows it. Visibility takes true and false as well. */
const TESTING = Object.entries(TESTS).flatMap(([name, test]) =>
  Object.entries({ Vis: true, Visibility: true, Bool: true, Col: false, NotBool: false }).flatMap(
    ([ending, outcome]) => {
      const converter: Converter = {
        convert: (value, parameter) => test(value, parameter) === outcome,
        ...(name === "Bool" && { back: (value: Datum) => truthOf(value) === outcome }),
      };
      return [[`${name}${name === "NullObjOrEmptyStr" ? "" : "To"}${ending}`, converter] as const];
    },
  ),
);

const selecting = (selector: Selector): Converter => ({
  convert: (item) => viewOf(TEMPLATE, { selector, item }),
});

const toCriterion = (value: Datum, compare: Datum): Datum =>
  viewOf(CRITERION, { value: textOf(value), compare: textOf(compare) || undefined });

const negation = (value: Datum): Datum => !truthOf(value);
const same: Converter = { convert: (value) => value };

const CONVERTERS: Record<string, Converter> = {
  ...Object.fromEntries(TESTING),
  InverseBool: { convert: negation, back: negation },
  StringFormat: { convert: format },
  ToUpper: { convert: (value) => textOf(value).toUpperCase() },
  ToLower: { convert: (value) => textOf(value).toLowerCase() },
  FilterCriterionToValue: { convert: plainOf, back: toCriterion },
  FilterValueToCriterion: { convert: toCriterion, back: plainOf },
  SelectiveListToItems: same,
  IntToColor: same,
  ChildAreaTemplate: selecting("childArea"),
  ContentAreaTemplate: selecting("contentArea"),
  EditTemplate: selecting("editor"),
};

export const CONVERTER_NAMES = Object.keys(CONVERTERS).map((name) => `${name}Converter`);

/** One spelling ends the names in "Converter", and the other does not. */
export function converterNamed(name: string): Converter | undefined {
  return own(CONVERTERS, name.replace(/Converter$/, ""));
}

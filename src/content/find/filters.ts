import { own } from "../../base/collections.ts";
import { fold } from "../../base/fold.ts";
import { Expression } from "../../expression/expression.ts";
import { fillExpression } from "../../expression/tokens.ts";
import type { PropertyDefinition } from "../../model/definition.ts";
import type { FilterDefinition, FilterInput } from "../../model/finding.ts";
import type { Items } from "../items.ts";
import type { ContentObject } from "../objects.ts";
import { type Criteria, type Criterion, criterionTest } from "./criteria.ts";

/** A child or a document, or one property of an object. */
export interface Row {
  object: ContentObject;
  property?: PropertyDefinition | undefined;
}

type RowTest = (row: Row) => boolean;

/** The inputs that hold something. A flag that is off filters nothing. */
export function activeInputs({ inputs }: FilterDefinition, entered: Criteria): [FilterInput, Criterion][] {
  return inputs.flatMap((input): [FilterInput, Criterion][] => {
    const value = own(entered, input.name) ?? "";
    const isEmpty = typeof value === "object" ? Object.keys(value).length === 0 : String(value).trim() === "";
    return isEmpty || (input.as === "flag" && value === false) ? [] : [[input, value]];
  });
}

/** `entered` is by input. Throws if one of the filter's expressions fails on a row. */
export function filterTest(items: Items, filter: FilterDefinition, entered: Criteria): RowTest {
  const { when, any } = filter;
  const tests = activeInputs(filter, entered).map(([input, value]) => inputTest(items, input, value));
  return (row) =>
    (when === undefined || items.holds(when, row.object, row)) &&
    (any && tests.length > 0 ? tests.some((test) => test(row)) : tests.every((test) => test(row)));
}

function inputTest(items: Items, { as, properties, compare }: FilterInput, value: Criterion): RowTest {
  if (compare && typeof value !== "object") {
    const parameters = { INPUT: value, FILTER_VALUE: value };
    const expressions = (properties.length > 0 ? properties : [""]).map((name) =>
      Expression.of(fillExpression(compare, [name, String(value)])),
    );
    return ({ object, property }) =>
      expressions.some((each) => each.holds(items.scope(object, { parameters, property })));
  }
  const { model, display } = items;
  const propertiesOf = (className: string): PropertyDefinition[] =>
    properties.flatMap((name) => model.findProperty(className, name) ?? []);
  if (as !== "text") {
    const criterion = typeof value === "object" ? value : [value];
    const byClass = new Map(
      model.definition.classes.map(({ name }) => [
        name,
        propertiesOf(name).map((each) => criterionTest(model, name, each, criterion)),
      ]),
    );
    return ({ object }) => byClass.get(object.class)?.some((test) => test(object)) ?? false;
  }
  const wanted = fold(String(value)).trim();
  const textsOf = ({ object, property }: Row): string[] => {
    if (property) return [property.label, display.value(object, property)];
    if (properties.length === 0) return [display.title(object), display.subtitle(object)];
    return propertiesOf(object.class).map((each) => display.value(object, each));
  };
  return (row) => textsOf(row).some((text) => fold(text).includes(wanted));
}

import { unknownName } from "../base/suggest.ts";
import { Expression } from "../expression/expression.ts";
import { ExpressionFault } from "../expression/fault.ts";
import { OBJECT_NAMES } from "./finding.ts";
import type { Model } from "./model.ts";

/** Compiles an expression about objects of a class or classification. Throws for a name that none of them has. */
export function compileAbout(model: Model, kind: string, source: string, parameters: string[] = []): Expression {
  return Expression.of(source).expect([...OBJECT_NAMES, ...parameters, ...propertyNames(model, model.family(kind))]);
}

/** The first property in quotes that no class has. It may be reached through a link, so any class counts. */
export function strayProperty(model: Model, { properties }: Expression): ExpressionFault | undefined {
  const known = propertyNames(
    model,
    model.definition.classes.map(({ name }) => name),
  );
  const stray = properties.find(({ name }) => !known.has(name));
  return stray && new ExpressionFault(stray.column, unknownName("property", stray.name, known));
}

export function checkExpression(...given: Parameters<typeof compileAbout>): void {
  const stray = strayProperty(given[0], compileAbout(...given));
  if (stray) throw stray;
}

function propertyNames(model: Model, classes: string[]): Set<string> {
  return new Set(classes.flatMap((each) => model.class(each).properties.map(({ name }) => name)));
}

import { isRecord } from "../../base/collections.ts";
import { Problem } from "../../base/problem.ts";
import { unknownName } from "../../base/suggest.ts";
import { IS_TEMPLATE } from "../../model/classifications.ts";
import type { PropertyDefinition } from "../../model/definition.ts";
import type { QueryDefinition } from "../../model/finding.ts";
import type { Model } from "../../model/model.ts";
import type { Graph, ObjectGraph } from "../graph.ts";
import { Items } from "../items.ts";
import type { ContentObject } from "../objects.ts";
import { sortObjects } from "../order.ts";
import type { Test } from "../reach.ts";
import { selects } from "../selectors.ts";
import { isTemplate } from "../work.ts";
import { type Criterion, criterionTest, toCriterion } from "./criteria.ts";

/** Those of a model as it is published to a user. */
export function queriesOf({ definition: { queries = [], contexts } }: Model): QueryDefinition[] {
  return [...(contexts[0]?.queries ?? []), ...queries];
}

/** A query of the model by its name. The name of a class is a query for all of its objects, by any property. */
export function queryNamed(model: Model, name: string): QueryDefinition {
  const found = queriesOf(model).find((query) => query.name === name);
  if (found) return found;
  const definition = model.findClass(name);
  if (definition) return { name, label: definition.label, class: name, search: [] };
  const known = [...queriesOf(model), ...model.definition.classes].map((each) => each.name);
  throw new Problem("not_found", unknownName("query or class", name, known));
}

/** The property as the first class of this kind has it. */
export function propertyOfKind(model: Model, kind: string, name: string): PropertyDefinition | undefined {
  return model.family(kind).flatMap((className) => model.findProperty(className, name) ?? [])[0];
}

/**
 * The one meaning of a query, for the device and the server. `model` is the published one. A criterion on a property
 * that a candidate's class lacks is not checked.
 */
export function queryTest(model: Model, lookup: Graph["get"], query: QueryDefinition, input: object): Test {
  if (!isRecord(input)) throw new Problem("invalid_value", "Criteria are an object with an entry for each property.");
  const criteria = Object.entries(input).flatMap(([name, given]): [string, Criterion][] => {
    const property =
      propertyOfKind(model, query.class, name) ?? model.property(model.family(query.class)[0] ?? "", name);
    const criterion = toCriterion(property, given);
    return criterion === undefined ? [] : [[name, criterion]];
  });
  const { where, when } = query;
  const items = new Items(model, lookup);
  const testsOf = (className: string): Test[] => [
    ...criteria
      .flatMap(([name, criterion]) =>
        [model.findProperty(className, name) ?? []].flat().map((property) => ({ property, criterion })),
      )
      // Text costs the most to compare, so it goes last.
      .sort(
        (a, b) =>
          Number(a.property.type === "string" && !a.property.list) -
          Number(b.property.type === "string" && !b.property.list),
      )
      .map(({ property, criterion }) => criterionTest(model, className, property, criterion)),
    ...(model.has(className, "templatable") && !(IS_TEMPLATE in { ...where, ...input })
      ? [(object: ContentObject) => !isTemplate(model, object)]
      : []),
    ...(where ? [(object: ContentObject) => selects(model, query, object)] : []),
    ...(when ? [(object: ContentObject) => items.holds(when, object)] : []),
  ];
  const byClass = new Map(model.family(query.class).map((name) => [name, testsOf(name)]));
  return (object) => byClass.get(object.class)?.every((test) => test(object)) ?? false;
}

/** In list order. */
export function runQuery(graph: ObjectGraph, query: QueryDefinition, criteria: object): ContentObject[] {
  return sortObjects(graph, graph.ofClass(query.class, queryTest(graph.model, graph.get, query, criteria)));
}

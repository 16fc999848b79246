import type { Datum } from "../../expression/datum.ts";
import { Expression } from "../../expression/expression.ts";
import { readPath } from "../syntax/extension.ts";
import { type Element, elementsIn, literalOf } from "../syntax/tree.ts";
import { type Collection, collectionOf, itemAt, LIST, listOf, listOfData, viewOf } from "../view/view-model.ts";
import { subjectOf } from "../view/views.ts";
import { VOCABULARY } from "../view/vocabulary.ts";
import { follow } from "./bindings.ts";
import { numberOf, plainOf, textOf } from "./format.ts";
import type { Scope } from "./scope.ts";

const NOTHING: Collection = { entries: [], wrap: () => null };

/** The properties that an element works out from its others. Undefined for any other property. */
export function computed(scope: Scope, element: Element, property: string, isCode: boolean): Datum | undefined {
  if (element.kind === "evaluation" && property === "Result") return result(scope, element, isCode);
  if (element.kind === "view" && property === "Items") return filtered(scope, element);
  if (element.kind !== "picker" || !property.startsWith("Selected") || property === "SelectedValuePath")
    return undefined;
  // Each of the three may be bound or picked, and tells the other two.
  if (element.properties.has(property) || scope.entered(element, property) !== undefined) return undefined;
  const position = selectedIndex(scope, element);
  return selectionAt(scope, element, position)[property];
}

function expressionOf(scope: Scope, element: Element): Expression | undefined {
  const code = textOf(scope.get(element, "Expression", true)).trim();
  return code ? Expression.of(code, VOCABULARY) : undefined;
}

function result(scope: Scope, element: Element, isCode: boolean): Datum {
  const get = (name: string): Datum | undefined => {
    const parameter = element.children.find((each) => literalOf(each, "Name")?.trim() === name);
    if (parameter) return scope.get(parameter, "Value", isCode);
    if (name !== "Context") return undefined;
    return element.properties.has("Context") ? scope.get(element, "Context") : scope.contextOf(element);
  };
  return expressionOf(scope, element)?.datum({ get }) ?? null;
}

function filtered(scope: Scope, element: Element): Datum {
  const [{ entries, wrap }, expression] = [itemsOf(scope, element), expressionOf(scope, element)];
  const holds = (Item: Datum): boolean =>
    expression?.holds({
      get: (name) => (name === "Item" ? Item : name === "Context" ? scope.contextOf(element) : undefined),
    }) ?? true;
  // An expression that names no item, such as the "true" of an empty input, is asked once.
  const isConstant = !expression?.parameters.some(({ name }) => name === "Item");
  const kept = isConstant ? (holds(null) ? entries : []) : entries.filter((entry) => holds(wrap(entry)));
  return viewOf(LIST, { entries: kept, wrap });
}

export function itemsOf(scope: Scope, element: Element): Collection {
  const written = elementsIn(element, "Items").map((each) => scope.get(each, "Value"));
  const items = written.length > 0 ? listOfData(written) : scope.get(element, "ItemsSource");
  return collectionOf(items ?? choicesOfHiddenChild(scope, element)) ?? NOTHING;
}

/** A picker that takes its choices from one of the children keeps them when its own filter hides that child. */
function choicesOfHiddenChild(scope: Scope, element: Element): Datum | undefined {
  const source = element.properties.get("ItemsSource");
  const [first, ...rest] = element.kind === "picker" && source?.kind === "binding" && !source.source ? source.path : [];
  const subject = first?.name === "Children" ? subjectOf(scope.contextOf(element)) : undefined;
  if (!subject || !("object" in subject)) return undefined;
  return follow(listOf(scope.views.childrenOf(subject.object), scope.views.object), rest);
}

/** The part of an item that a path property names, whether that is written as text or as a binding. */
export function memberOfItem(element: Element, property: string, item: Datum): Datum {
  const source = element.properties.get(property);
  const path = source?.kind === "binding" ? source.path : readPath(literalOf(element, property) ?? "");
  return follow(item, path) ?? null;
}

/** -1 for none. */
export function selectedIndex(scope: Scope, picker: Element): number {
  const given = ["SelectedValue", "SelectedItem", "SelectedIndex"].find(
    (each) => picker.properties.has(each) || scope.entered(picker, each) !== undefined,
  );
  const wanted = given ? scope.get(picker, given) : null;
  if (given === "SelectedIndex") return numberOf(wanted) ?? -1;
  if (plainOf(wanted) === null) return -1;
  const { entries, wrap } = itemsOf(scope, picker);
  const keyOf = (item: Datum): Datum =>
    given === "SelectedValue" ? memberOfItem(picker, "SelectedValuePath", item) : item;
  return entries.findIndex((entry) => textOf(keyOf(wrap(entry))) === textOf(wanted));
}

/** What a pick puts into a picker. Only what it has bound is set, since the rest follows from that. */
export function picked(scope: Scope, picker: Element, position: number): Record<string, Datum> {
  const all = selectionAt(scope, picker, position);
  const bound = Object.entries(all).filter(([property]) => picker.properties.has(property));
  return bound.length > 0 ? Object.fromEntries(bound) : { SelectedItem: all.SelectedItem ?? null };
}

/** What picking the item at a position makes of each of a picker's three properties. */
function selectionAt(scope: Scope, picker: Element, position: number): Record<string, Datum> {
  const item = itemAt(itemsOf(scope, picker), position);
  return {
    SelectedValue: memberOfItem(picker, "SelectedValuePath", item),
    SelectedItem: item,
    SelectedIndex: position,
  };
}

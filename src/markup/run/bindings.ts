import { own } from "../../base/collections.ts";
import { type Datum, isHost } from "../../expression/datum.ts";
import { Misuse } from "../../expression/fault.ts";
import { index, reach } from "../../expression/members.ts";
import { SELECTOR_BY_TAG } from "../selectors.ts";
import { KIND_BY_TAG, propertyNamed } from "../syntax/elements.ts";
import type { Step } from "../syntax/extension.ts";
import { type Binding, type Element, literalOf, type Source } from "../syntax/tree.ts";
import { LOCATOR } from "../view/common.ts";
import { TEMPLATE } from "../view/template-use.ts";
import { asView, type Effect, listOfData, PAIRS, selfOf, type ViewShape, viewOf } from "../view/view-model.ts";
import { type Converter, converterNamed, format } from "./converters.ts";
import { numberOf, plainOf, truthOf } from "./format.ts";
import { LOCATOR as LOCATOR_NAME, themeColor } from "./resources.ts";
import type { Scope } from "./scope.ts";

/** Where a source is read. */
interface Site {
  scope: Scope;
  element: Element;
  context(): Datum;
  isCode: boolean;
}

/** An element that a binding has named. Its members are its properties. */
export const ELEMENT: ViewShape<{ scope: Scope; element: Element }> = { kind: "an element" };

export function evaluate(site: Site, source: Source | undefined): Datum {
  if (!source) return null;
  switch (source.kind) {
    case "literal":
      return source.value;
    case "binding":
      return bound(site, source);
    case "elements": {
      const values = source.elements.map((each) => valueOfElement(site, each));
      return values.length === 1 ? (values[0] ?? null) : listOfData(values);
    }
    default:
      return source.target ? valueOfElement(site, source.target) : builtIn(site.scope, source.name);
  }
}

function builtIn({ views }: Scope, name: string): Datum {
  if (name === LOCATOR_NAME) return viewOf(LOCATOR, views);
  if (KIND_BY_TAG.get(name) === "selector")
    return viewOf(TEMPLATE, { selector: own(SELECTOR_BY_TAG, name) ?? "comboBox" });
  return themeColor(name) ?? viewOf(TEMPLATE, { name });
}

function valueOfElement(site: Site, element: Element): Datum {
  const scope = site.scope.around(element);
  const { kind, tag, children } = element;
  if (kind === "view") return scope.get(element, "Items");
  if (kind === "template") return viewOf(TEMPLATE, { inline: element, scope });
  if (kind === "selector")
    return viewOf(TEMPLATE, {
      selector: own(SELECTOR_BY_TAG, tag) ?? "comboBox",
      setting: (name) => scope.get(element, name),
    });
  if (kind === "pairs")
    return viewOf(
      PAIRS,
      new Map(children.map((each) => [literalOf(each, "Name")?.trim() ?? "", scope.get(each, "Value")])),
    );
  if (kind !== "constant") return viewOf(ELEMENT, { scope, element });
  if (tag === "Array") return listOfData(children.map((each) => valueOfElement(site, each)));
  const value = scope.get(element, "Value", site.isCode);
  if (tag === "Boolean") return truthOf(value);
  return tag === "Double" || tag === "Int32" ? (numberOf(value) ?? null) : (value ?? "");
}

function converterOf({ converter }: Binding): Converter | undefined {
  if (converter?.kind === "elements") return converterNamed(converter.elements[0]?.tag ?? "");
  return converter?.kind === "resource" ? converterNamed(converter.target?.tag ?? converter.name) : undefined;
}

function startOf(site: Site, { source }: Binding): Datum {
  if (source === "self") return viewOf(ELEMENT, { scope: site.scope, element: site.element });
  return source ? evaluate(site, source) : site.context();
}

function bound(site: Site, binding: Binding): Datum {
  const converter = converterOf(binding);
  // What goes into a format ends up as text, wherever the format's result goes.
  const isFormatted = binding.format !== undefined || converter?.convert === format;
  const inner = isFormatted ? { ...site, isCode: false } : site;
  const found = follow(startOf(inner, binding), binding.path, inner.isCode);
  if (found === undefined && binding.fallback) return evaluate(site, binding.fallback);

  let value = found ?? null;
  if (converter)
    value = converter.convert(value, evaluate(inner, binding.parameter), site.isCode && binding.format === undefined);
  if (binding.whenNull && (value === null || (isHost(value) && value.plain() === null)))
    return evaluate(site, binding.whenNull);
  return binding.format === undefined ? value : format(value, binding.format, site.isCode);
}

/** Undefined where the path breaks off: at a null, or at a member that this thing lacks. */
export function follow(start: Datum, path: readonly Step[], isCode = false): Datum | undefined {
  let datum = start;
  for (const { name, isIndex } of path) {
    if (datum === null) return undefined;
    const named = selfOf(ELEMENT, datum);
    if (named) datum = named.scope.get(named.element, propertyNamed(named.element.kind, name) ?? name, isCode);
    else {
      try {
        datum = isIndex ? index(datum, name) : reach(datum, name);
      } catch (error) {
        if (error instanceof Misuse) return undefined;
        throw error;
      }
    }
  }
  return datum;
}

/** The far end of a two-way binding. */
export interface Writer {
  isStored?: boolean | undefined;
  isRefused?: boolean | undefined;
  write(value: Datum): Effect;
}

export function targetOf(scope: Scope, element: Element, binding: Binding): Writer | undefined {
  const site = { scope, element, context: () => scope.contextOf(element), isCode: false };
  const start = startOf(site, binding);
  const back = (value: Datum): Datum => converterOf(binding)?.back?.(value, evaluate(site, binding.parameter)) ?? value;
  // `Filters[X].Value` sets the filter itself, which may not be there yet.
  for (const length of [binding.path.length, binding.path.length - 1]) {
    const last = binding.path[length - 1];
    if (!last || (length < binding.path.length && binding.path.at(-1)?.name !== "Value")) break;
    const owner = follow(start, binding.path.slice(0, length - 1));
    const named = selfOf(ELEMENT, owner);
    const property = named && propertyNamed(named.element.kind, last.name);
    if (property) return { write: (value) => named.scope.enter(named.element, property, plainOf(back(value))) };
    const model = asView(owner);
    const set = model?.setter(last.name, last.isIndex);
    if (model && set)
      return {
        isStored: model.view.isStored?.(model.self),
        isRefused: model.view.isRefused?.(model.self, last.name),
        write: (value) => set(back(value)),
      };
  }
  return undefined;
}

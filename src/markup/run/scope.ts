import { getOrCreate } from "../../base/collections.ts";
import { messageOf, Problem } from "../../base/problem.ts";
import { isEqual } from "../../expression/conversions.ts";
import type { Datum } from "../../expression/datum.ts";
import { Misuse } from "../../expression/fault.ts";
import { propertyNamed, UWP_INPUTS } from "../syntax/elements.ts";
import { type Binding, type Element, elementsIn, lineOf, literalOf, templateAround } from "../syntax/tree.ts";
import { MarkupFault } from "../syntax/xml.ts";
import { isInXamarinSpelling } from "../template.ts";
import type { Views } from "../view/views.ts";
import { evaluate, targetOf, type Writer } from "./bindings.ts";
import { computed } from "./computed.ts";
import { plainOf, textOf } from "./format.ts";

/** What the user has put into a control. It stands until what the control is bound to changes. */
interface Entry {
  value: Datum;
  over: string;
}

/** Outlives the scopes, which are made anew for each drawing. */
export type Entries = Map<Element, Map<string, Entry>>;

export interface ScopeParts {
  views: Views;
  root: Element;
  data: Datum;
  entries: Entries;
  /** For a template that is written inside another: the scope of that one. */
  outer?: Scope | undefined;
  redraw(): void;
}

/**
 * One use of a data template. Values are pulled: reading a property works out all that it depends on, once. So nothing
 * has to be told of a change, and no order of elements matters.
 */
export class Scope {
  readonly views: Views;
  readonly #known = new Map<Element, Map<string, Datum | typeof PENDING>>();

  constructor(private readonly parts: ScopeParts) {
    this.views = parts.views;
  }

  /** With `isCode` the value is on its way into an expression, so formats keep users' text as text. */
  get(element: Element, property: string, isCode = false): Datum {
    const scope = this.around(element);
    if (scope !== this) return scope.get(element, property, isCode);
    const source = element.properties.get(property);
    const isFixed =
      source?.kind === "literal" && !this.parts.entries.has(element) && !element.properties.has("Triggers");
    if (isFixed) return source.value;

    const known = getOrCreate(this.#known, element, () => new Map());
    const key = isCode ? `${property} as code` : property;
    const earlier = known.get(key);
    if (earlier === PENDING)
      throw new MarkupFault(lineOf(element, property), `${property} of <${element.tag}> depends on itself.`);
    if (earlier !== undefined) return earlier;
    known.set(key, PENDING);
    try {
      const value = this.#workOut(element, property, isCode);
      known.set(key, value);
      return value;
    } catch (error) {
      known.delete(key);
      const isExpected = !(error instanceof MarkupFault) && (error instanceof Problem || error instanceof Misuse);
      throw isExpected ? new MarkupFault(lineOf(element, property), messageOf(error)) : error;
    }
  }

  /** What the element's bindings start from. */
  contextOf(element: Element | undefined): Datum {
    if (!element || element === this.parts.root) return this.parts.data;
    return element.properties.has("DataContext") ? this.get(element, "DataContext") : this.contextOf(element.parent);
  }

  /** The scope that an element belongs to. A shared resource belongs to whoever uses it. */
  around(element: Element): Scope {
    const root = templateAround(element);
    let scope: Scope | undefined = this;
    while (scope && scope.parts.root !== root) scope = scope.parts.outer;
    return scope ?? this;
  }

  /** What the user has put in, if that still stands. */
  entered(element: Element, property: string): Datum | undefined {
    const entry = this.parts.entries.get(element)?.get(property);
    if (entry?.over === textOf(entry && this.#given(element, property))) return entry.value;
    this.parts.entries.get(element)?.delete(property);
    return undefined;
  }

  /** Shows a value in a control, and nowhere else. */
  enter(element: Element, property: string, value: Datum): void {
    const scope = this.around(element);
    const over = textOf(scope.#given(element, property));
    getOrCreate(scope.parts.entries, element, () => new Map()).set(property, { value, over });
    this.refresh();
    scope.changed();
  }

  /** Lets a control show what it is bound to again. */
  revert(element: Element, property: string): void {
    this.parts.entries.get(element)?.delete(property);
    this.changed();
  }

  /** Has the template drawn again. */
  changed(): void {
    this.refresh();
    this.parts.redraw();
  }

  /** Where a two-way binding leads. Undefined for any other, and for one that leads to nothing that can be set. */
  writerOf(element: Element, property: string): Writer | undefined {
    const source = element.properties.get(property);
    return source?.kind === "binding" && isTwoWay(element, source) ? targetOf(this, element, source) : undefined;
  }

  /** Forgets what was worked out, after something has changed. */
  refresh(): void {
    this.#known.clear();
    this.parts.outer?.refresh();
  }

  #workOut(element: Element, property: string, isCode: boolean): Datum {
    const result = computed(this, element, property, isCode);
    if (result !== undefined) return result;
    const entered = this.entered(element, property);
    return entered === undefined ? this.#given(element, property, isCode) : entered;
  }

  #given(element: Element, property: string, isCode = false): Datum {
    for (const trigger of elementsIn(element, "Triggers").toReversed()) {
      const setter = trigger.children.find(
        (each) => propertyNamed(element.kind, literalOf(each, "Property") ?? "") === property,
      );
      if (setter && isEqual(plainOf(this.get(trigger, "Binding")), plainOf(this.get(trigger, "Value"))))
        return this.get(setter, "Value", isCode);
    }
    const source = element.properties.get(property);
    if (!source) return property === "DataContext" ? this.contextOf(element.parent) : initial(element, property);
    const context = (): Datum => this.contextOf(property === "DataContext" ? element.parent : element);
    return evaluate({ scope: this, element, context, isCode }, source);
  }
}

const PENDING = Symbol("pending");

function initial({ kind }: Element, property: string): Datum {
  if (property === "IsVisible" || property === "IsEnabled") return true;
  if (property !== "Value") return null;
  return kind === "input" ? "" : kind === "check" || kind === "expander" ? false : null;
}

function isTwoWay(element: Element, binding: Binding): boolean {
  return binding.isTwoWay ?? (isInXamarinSpelling(element) && !UWP_INPUTS.includes(element.tag));
}

import { type CSSProperties, type ReactNode, useState } from "react";
import { messageOf } from "../../../base/problem.ts";
import type { Datum } from "../../../expression/datum.ts";
import { numberOf, textOf, truthOf } from "../../../markup/run/format.ts";
import { LOOKS, type Style } from "../../../markup/run/looks.ts";
import type { Scope } from "../../../markup/run/scope.ts";
import type { Element } from "../../../markup/syntax/tree.ts";
import type { TemplateUse } from "../../../markup/view/template-use.ts";
import { asView } from "../../../markup/view/view-model.ts";
import { problemText } from "../../ui/language.ts";

/** How a control draws what is inside it. It is passed down, since those are controls again. */
export interface Drawing {
  scope: Scope;
  /** False inside a control that is not enabled. */
  isEnabled: boolean;
  draw(element: Element, drawing: Drawing): ReactNode;
  /** An item, by a template or else in the app's own way. A tap on a row opens its object. */
  show(item: Datum, use: TemplateUse | undefined, isRow?: boolean): ReactNode;
}

export interface ControlProps {
  element: Element;
  drawing: Drawing;
  style: CSSProperties;
}

export function captionOf(datum: Datum): string {
  const model = asView(datum);
  return model?.view.caption?.(model.self) ?? textOf(datum);
}

/** Reads an element's properties as the types that a control needs. */
export function readerOf(element: Element, { scope }: Drawing) {
  const has = (property: string): boolean => element.properties.has(property);
  const text = (property: string): string => (has(property) ? captionOf(scope.get(element, property)) : "");
  return {
    has,
    text,
    number: (property: string) => (has(property) ? numberOf(scope.get(element, property)) : undefined),
    truth: (property: string) => truthOf(scope.get(element, property)),
    /** For a screen reader, where no label shows. */
    name: () =>
      text("AutomationProperties.Name") || text("Header") || text("Placeholder") || element.name || element.tag,
  };
}

const PLACES = [
  ["Grid.Row", "Grid.RowSpan", "gridRow"],
  ["Grid.Column", "Grid.ColumnSpan", "gridColumn"],
] as const;

const fixedStyles = new WeakMap<Element, Style>();

/** The style of an element whose looks are all written out is worked out once, for all the rows that it is in. */
export function styleOf(element: Element, scope: Scope): CSSProperties {
  const mayChange =
    element.name !== undefined || element.properties.has("Triggers") || element.properties.has("Behaviors");
  const known = fixedStyles.get(element);
  if (known) return known;
  const names = mayChange ? [...LOOKS.keys()] : [...element.properties.keys()].filter((name) => LOOKS.has(name));
  const style: Style = {};
  for (const name of names) Object.assign(style, LOOKS.get(name)?.read(textOf(scope.get(element, name))));
  for (const [start, span, css] of element.parent?.kind === "grid" ? PLACES : []) {
    const [first = 0, length = 1] = [start, span].map((name) => numberOf(scope.get(element, name)));
    style[css] = `${Math.min(first, 100) + 1} / span ${Math.min(length, 100)}`;
  }
  const isFixed = [...names, ...PLACES.flat()].every(
    (name) => (element.properties.get(name)?.kind ?? "literal") === "literal",
  );
  if (isFixed && !mayChange) fixedStyles.set(element, style);
  return style;
}

const FOR_THE_BOX = /^(background|color|border|font|textAlign)/;

/** An input has a label around it. Its colours and letters are for the box itself. */
export function splitStyle(style: CSSProperties): { outer: CSSProperties; inner: CSSProperties } {
  const part = (isInner: boolean): CSSProperties =>
    Object.fromEntries(Object.entries(style).filter(([name]) => FOR_THE_BOX.test(name) === isInner));
  return { outer: part(false), inner: part(true) };
}

/** Unlike `useAction`, it drops no work that comes while other work runs, since each key counts. */
export function useOutcome(): { error: string | undefined; run(work: Promise<unknown>): void } {
  const [error, setError] = useState<string>();
  return {
    error,
    run: (work) =>
      void work.then(
        () => setError(undefined),
        (cause: unknown) => setError(problemText(messageOf(cause))),
      ),
  };
}

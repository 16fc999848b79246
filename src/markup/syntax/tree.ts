import type { Kind } from "./elements.ts";
import type { Step } from "./extension.ts";

/** Where a property of an element gets its value. */
export type Source = Literal | Named | Binding | Nested;

interface Literal {
  kind: "literal";
  value: string | null;
}

/** `target` is filled in once the whole file is read. A resource without one is built in. */
export interface Named {
  kind: "resource" | "reference";
  name: string;
  target?: Element | undefined;
}

export interface Binding {
  kind: "binding";
  path: Step[];
  /** Default: the data context. */
  source?: Source | "self" | undefined;
  isTwoWay?: boolean | undefined;
  converter?: Source | undefined;
  parameter?: Source | undefined;
  format?: string | undefined;
  fallback?: Source | undefined;
  whenNull?: Source | undefined;
}

interface Nested {
  kind: "elements";
  elements: Element[];
}

/** An element in one spelling, whichever it was written in. */
export interface Element {
  kind: Kind;
  /** As written, without its prefix. */
  tag: string;
  line: number;
  lastLine?: number | undefined;
  /** Of a shared resource: the error in it, or in one that it names. */
  fault?: MarkupNote | undefined;
  name?: string | undefined;
  key?: string | undefined;
  parent: Element | undefined;
  /** By their own names in `elements.ts`. */
  properties: Map<string, Source>;
  lines: Map<string, number>;
  children: Element[];
}

export interface MarkupNote {
  line: number;
  message: string;
  /** With an error the template cannot be drawn. A warning is about something that is passed over. */
  severity: "error" | "warning";
}

/** Collects what is wrong with one file. */
export class Notes {
  readonly all: MarkupNote[] = [];

  error(line: number, message: string): void {
    this.#add({ line, message, severity: "error" });
  }

  warn(line: number, message: string): void {
    this.#add({ line, message, severity: "warning" });
  }

  #add(note: MarkupNote): void {
    if (!this.all.some(({ line, message }) => line === note.line && message === note.message)) this.all.push(note);
  }
}

export function elementsIn(element: Element, property: string): Element[] {
  const source = element.properties.get(property);
  return source?.kind === "elements" ? source.elements : [];
}

export function literalOf(element: Element, property: string): string | undefined {
  const source = element.properties.get(property);
  return (source?.kind === "literal" && source.value) || undefined;
}

export function lineOf(element: Element, property: string): number {
  return element.lines.get(property) ?? element.line;
}

/** The element and all inside it, in properties too. */
export function everyElement(element: Element): Element[] {
  const nested = [...element.properties.keys()].flatMap((property) => elementsIn(element, property));
  return [element, ...[...nested, ...element.children].flatMap(everyElement)];
}

/** The source and all that it is made from. */
export function everySource(source: Source | "self" | undefined): Source[] {
  if (source === undefined || source === "self") return [];
  if (source.kind !== "binding") return [source];
  const { converter, parameter, fallback, whenNull } = source;
  return [source, ...[source.source, converter, parameter, fallback, whenNull].flatMap(everySource)];
}

/** The data template that an element stands in. Each use of that has its own elements, names and input. */
export function templateAround({ parent }: Element): Element | undefined {
  return parent?.kind === "template" || !parent ? parent : templateAround(parent);
}

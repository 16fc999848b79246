import { buildTree } from "./syntax/build.ts";
import { check } from "./syntax/check.ts";
import { specOf, XAMARIN_TAGS } from "./syntax/elements.ts";
import { resolve } from "./syntax/resolve.ts";
import { type Element, elementsIn, everyElement, everySource, type MarkupNote, Notes } from "./syntax/tree.ts";
import { MarkupFault, readXml } from "./syntax/xml.ts";

export const MAX_TEMPLATE_LENGTH = 500_000;

/** One file, read once. */
export interface Template {
  path: string;
  text: string;
  /** Absent when the file has an error. */
  root: Element | undefined;
  /** Those at its top, with an error too, so that one shared resource does not take the others with it. */
  resources: Element[];
  notes: MarkupNote[];
}

/** Never throws for what the text holds. `shared` are the resources that every template may name. */
export function compileTemplate(path: string, text: string, shared: Element[] = []): Template {
  const notes = new Notes();
  let root: Element | undefined;
  try {
    if (text.length > MAX_TEMPLATE_LENGTH)
      throw new MarkupFault(1, `A template has ${MAX_TEMPLATE_LENGTH} characters at most.`);
    const xml = readXml(text);
    if (xml.content.length === 0)
      throw new MarkupFault(1, "The file holds no element. For an empty area, write <Grid />.");
    root = buildTree(xml, notes);
    if (
      /xamarin\.com|dotnet\/2021\/maui|clr-namespace:/.test(text) ||
      everyElement(root).some(({ tag }) => XAMARIN_TAGS.includes(tag))
    )
      xamarinRoots.add(root);
    resolve(root, shared, notes);
    check(root, notes);
  } catch (error) {
    if (!(error instanceof MarkupFault)) throw error;
    notes.error(error.line, error.message);
  }
  const sorted = notes.all.toSorted((a, b) => a.line - b.line);
  const errors = sorted.filter(({ severity }) => severity === "error");
  const resources = root ? elementsIn(root, "Resources") : [];
  if (errors.length > 0) markFaults(resources, errors);
  return { path, text, root: errors.length === 0 ? root : undefined, resources, notes: sorted };
}

function markFaults(resources: Element[], errors: MarkupNote[]): void {
  for (const each of resources)
    each.fault = errors.find(({ line }) => line >= each.line && line <= (each.lastLine ?? each.line));
  const namedBy = new Map(resources.map((each) => [each, targetsOf(each)]));
  const faulty = new Set(resources.filter(({ fault }) => fault));
  for (const culprit of faulty) {
    for (const user of resources.filter((each) => !each.fault && namedBy.get(each)?.has(culprit))) {
      user.fault = culprit.fault;
      faulty.add(user);
    }
  }
}

function targetsOf(element: Element): Set<Element | undefined> {
  const sources = everyElement(element).flatMap(({ properties }) => [...properties.values()].flatMap(everySource));
  return new Set(sources.map((source) => ("target" in source ? source.target : undefined)));
}

const xamarinRoots = new WeakSet<Element>();

export function isInXamarinSpelling(element: Element): boolean {
  return element.parent ? isInXamarinSpelling(element.parent) : xamarinRoots.has(element);
}

const drawn = new WeakMap<Element, Element[]>();

/** Whether an element, or one that is drawn inside it, passes a test. */
export function draws(element: Element, test: (each: Element) => boolean): boolean {
  if (!drawn.has(element))
    drawn.set(
      element,
      everyElement(element).filter(({ kind }) => specOf(kind).isVisual),
    );
  return drawn.get(element)?.some(test) ?? false;
}

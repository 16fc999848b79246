import { getOrCreate } from "../../base/collections.ts";
import { unknownName } from "../../base/suggest.ts";
import { LOOKS } from "../run/looks.ts";
import { BUILT_IN_RESOURCES, isBuiltInResource } from "../run/resources.ts";
import { isPassedOver, propertyNamed, specOf } from "./elements.ts";
import {
  type Element,
  elementsIn,
  everyElement,
  everySource,
  lineOf,
  literalOf,
  type Named,
  type Notes,
  templateAround,
} from "./tree.ts";

const MOST_STYLES_DEEP = 20;

/** Points each name at its element, and writes styles into the elements that they are for. */
export function resolve(root: Element, shared: Element[], notes: Notes): void {
  const all = everyElement(root);
  const names = namesIn(all, notes);

  function resourcesAround(element: Element | undefined): Element[] {
    return element ? [...elementsIn(element, "Resources"), ...resourcesAround(element.parent)] : shared;
  }
  function namedAround(element: Element): Element[] {
    const template = templateAround(element);
    return template ? [...(names.get(template) ?? []), ...namedAround(template)] : [];
  }

  function find(source: Named, from: Element, property: string): void {
    const { kind, name } = source;
    const known = kind === "resource" ? resourcesAround(from) : namedAround(from);
    const nameOf = (each: Element): string | undefined => (kind === "resource" && each.key) || each.name;
    const found = known.find((each) => nameOf(each) === name);
    source.target = found?.fault ? undefined : found;
    if (source.target || (!found && kind === "resource" && isBuiltInResource(name))) return;

    const line = lineOf(from, property);
    const others = known.flatMap((each) => nameOf(each) ?? []);
    const cause = found?.fault
      ? `The shared resource "${name}" has a fault in line ${found.fault.line} of its file.`
      : kind === "reference"
        ? unknownName("element named", name, others)
        : unknownName("resource", name, [...others, ...BUILT_IN_RESOURCES]);
    if (kind === "resource" && isLook(from, property, source)) notes.warn(line, `${cause} The app's own look is used.`);
    else notes.error(line, cause);
  }

  for (const element of all) {
    for (const [property, value] of element.properties) {
      for (const source of everySource(value))
        if (source.kind === "resource" || source.kind === "reference") find(source, element, property);
    }
  }

  for (const element of all.filter(({ kind }) => specOf(kind).isVisual)) {
    const isImplicit = (each: Element): boolean =>
      each.kind === "style" &&
      !each.key &&
      !each.fault &&
      literalOf(each, "TargetType")?.split(":").at(-1) === element.tag;
    let style = styleIn(element, "Style") ?? resourcesAround(element).find(isImplicit);
    for (let depth = 0; style && depth < MOST_STYLES_DEEP; depth++, style = styleIn(style, "BasedOn"))
      for (const setter of style.children) applySetter(element, setter, notes);
  }
}

/** A style, a colour or a size that is missing costs only looks. */
function isLook(element: Element, property: string, source: Named): boolean {
  const set = element.kind === "setter" ? propertyNamed("box", literalOf(element, "Property") ?? "") : property;
  return element.properties.get(property) === source && (set === "Style" || set === "BasedOn" || LOOKS.has(set ?? ""));
}

function namesIn(all: Element[], notes: Notes): Map<Element | undefined, Element[]> {
  const names = new Map<Element | undefined, Element[]>();
  for (const element of all.filter(({ name }) => name !== undefined)) {
    const others = getOrCreate(names, templateAround(element), () => []);
    const twin = others.find(({ name }) => name === element.name);
    if (twin) notes.error(element.line, `The name "${element.name}" is taken by line ${twin.line}.`);
    others.push(element);
  }
  return names;
}

function styleIn(element: Element, property: string): Element | undefined {
  const source = element.properties.get(property);
  return source?.kind === "resource" ? source.target : elementsIn(element, property)[0];
}

function applySetter(element: Element, setter: Element, notes: Notes): void {
  const spelling = literalOf(setter, "Property") ?? "";
  const [property, value] = [propertyNamed(element.kind, spelling), setter.properties.get("Value")];
  if (!property && !isPassedOver(spelling))
    notes.warn(element.line, `Its style's ${spelling} has no effect on <${element.tag}>.`);
  // Elements belong to the one place where they were written.
  if (property && value && value.kind !== "elements" && !element.properties.has(property))
    element.properties.set(property, value);
}

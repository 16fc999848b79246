import { Problem } from "../../base/problem.ts";
import { localName } from "../../base/xml.ts";
import type { Element } from "./tree.ts";

const STEP = /(\/\/|\/|^)(@?[\p{L}\d_:.*-]+)(?:\[(@?[\p{L}\d_:.-]+)\s*=\s*(?:'([^']*)'|"([^"]*)")\])?/uy;

type Step = (element: Element) => Element[];

/** A small part of XPath: `a/b`, `//b`, `@c`, `*`, `.`, `a[@c='x']`, `a[b='x']`, and `|` between paths to try in turn. */
export function compilePath(source: string): Step {
  const ways = waysOf(source).map(stepsOf);
  return (element) => {
    for (const steps of ways) {
      const found = steps.reduce((elements, step) => elements.flatMap(step), [element]);
      if (found.length > 0) return found;
    }
    return [];
  };
}

/** How many levels a path descends before it needs more of an element than its opening tag. */
export function plainDepth(source: string): number {
  if (waysOf(source).length > 1) return 0;
  let depth = 0;
  for (const [, slashes, name = "", tested = "@"] of source.matchAll(new RegExp(STEP, "guy"))) {
    if (slashes === "//" || name === "." || name.startsWith("@")) break;
    depth++;
    if (!tested.startsWith("@")) break;
  }
  return depth;
}

/** The child elements of that name, or else the attribute. */
export function named(name: string): Step {
  return (element) => {
    const children = element.children.filter((child) => child.name === name);
    return children.length > 0 ? children : attributeOf(element, name);
  };
}

function waysOf(source: string): string[] {
  return source.split(/\|(?![^[]*\])/).map((way) => way.trim());
}

function stepsOf(way: string): Step[] {
  const steps: Step[] = [];
  STEP.lastIndex = 0;
  do {
    const position = STEP.lastIndex;
    const [, slashes, name, tested, single, double] = STEP.exec(way) ?? [];
    if (!name)
      throw new Problem("invalid_file", `The path "${way}" cannot be read from its character ${position + 1} on.`);
    if (slashes === "//") steps.push(withDescendants);
    steps.push(stepTo(name));
    const test = tested && stepTo(tested);
    // The value of xsi:type may have a prefix.
    const isWanted = ({ text }: Element): boolean => [text, localName(text)].includes(single ?? double ?? "");
    if (test) steps.push((element) => (test(element).some(isWanted) ? [element] : []));
  } while (STEP.lastIndex < way.length);
  return steps;
}

function stepTo(name: string): Step {
  if (name === ".") return (element) => [element];
  if (name.startsWith("@")) return (element) => attributeOf(element, localName(name.slice(1)));
  return ({ children }) => children.filter((child) => name === "*" || child.name === localName(name));
}

function attributeOf({ attributes, line }: Element, name: string): Element[] {
  const text = attributes.get(name);
  return text === undefined ? [] : [{ name, attributes: new Map(), children: [], text, line }];
}

function withDescendants(element: Element): Element[] {
  return [element, ...element.children.flatMap(withDescendants)];
}

import { createContext, type ReactNode } from "react";
import type { Element } from "../../markup/syntax/tree.ts";

const MOST_NESTED = 16;
const MOST_RECURSIONS = 200;

/** The templates that are being drawn around a place. */
interface Surrounding {
  /** From the outermost, each with what it is about. */
  chain: { root: Element; about: string }[];
  /** The ways by which a template has come to stand inside itself, in the whole outermost area. */
  recursions?: { ways: Set<string>; hasCircled: boolean };
  /** What `<Default />` stands for. */
  builtIn: ReactNode;
  /** The innermost file, for faults. */
  path: string;
}

export const SurroundingContext = createContext<Surrounding>({ chain: [], builtIn: null, path: "" });

/**
 * The surrounding inside one more template. Undefined where that would never end: it asks for itself for the same
 * thing, or multiplies, as a row does that lists its siblings.
 */
export function nest(
  outer: Surrounding,
  root: Element,
  about: string,
  own: Pick<Surrounding, "builtIn" | "path">,
): Surrounding | undefined {
  const { recursions = { ways: new Set<string>(), hasCircled: false } } = outer;
  const earlier = outer.chain.filter((each) => each.root === root).map((each) => each.about);
  // Back at a thing by way of another: this is no tree, and each further step would multiply it.
  recursions.hasCircled ||= earlier.slice(0, -1).includes(about);
  if (outer.chain.length > MOST_NESTED || earlier.includes(about)) return undefined;
  const chain = [...outer.chain, { root, about }];
  if (earlier.length > 0) {
    const { ways, hasCircled } = recursions;
    const way = chain.map((each) => each.about).join("/");
    if (!ways.has(way) && (hasCircled || ways.size >= MOST_RECURSIONS)) return undefined;
    ways.add(way);
  }
  return { ...own, chain, recursions };
}

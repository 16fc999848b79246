import { distance } from "fastest-levenshtein";

const MOST_NAMES_LISTED = 12;

/** The likely fix for an unknown name: the nearest known one, or else the choices. Empty when there are none. */
export function suggest(unknown: string, known: Iterable<string>): string {
  const names = [...known];
  if (names.length === 0) return "";
  const [nearest] = names
    .map((name) => ({ name, edits: distance(unknown.toLowerCase(), name.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits);
  // Any short name is near any other, so those must match but for case.
  const allowed = unknown.length < 3 ? 0 : Math.max(unknown.length > 3 ? 2 : 1, unknown.length / 3);
  if (nearest && nearest.edits <= allowed) {
    return `Did you mean "${nearest.name}"?`;
  }
  const rest = names.length > MOST_NAMES_LISTED ? ", …" : ".";
  return `Choose from: ${names.slice(0, MOST_NAMES_LISTED).join(", ")}${rest}`;
}

export function unknownName(what: string, name: string, known: Iterable<string>): string {
  return `There is no ${what} "${name}". ${suggest(name, known)}`.trimEnd();
}

import { Problem } from "../../base/problem.ts";
import { quote } from "../../base/words.ts";
import type { ValueChanges } from "../../content/edits.ts";
import type { KeyIndex, Node } from "./key-index.ts";
import type { KnownObjects, SoughtValue } from "./known-objects.ts";
import type { Key } from "./mapping.ts";
import type { KeyValues } from "./rows.ts";

/** Finds stored objects, and those that the file is about to create, by the keys of one mapping. */
export class Finder {
  readonly #indexes = new Map<Key, KeyIndex>();

  constructor(
    private readonly known: KnownObjects,
    keys: readonly Key[],
  ) {
    const register = (key: Key): void => {
      const properties = key.parts.map(({ property }) => property);
      this.#indexes.set(key, known.index(key.class, properties));
      for (const part of key.parts) if ("target" in part) register(part.target);
    };
    keys.forEach(register);
  }

  findsBy(property: string): boolean {
    return [...this.#indexes.values()].some(({ properties }) => properties.includes(property));
  }

  /** A key as property values, with each link's target looked up. Throws `not_found` when one is missing. */
  resolve(key: Key, values: KeyValues): ValueChanges {
    const resolved: ValueChanges = {};
    for (const [index, part] of key.parts.entries()) {
      const value = values[index] ?? null;
      if (!Array.isArray(value)) resolved[part.property] = value;
      else if ("target" in part) resolved[part.property] = this.require(part.target, value);
    }
    return resolved;
  }

  find(key: Key, values: KeyValues): Node | undefined {
    const nodes = this.#indexes.get(key)?.find(this.resolve(key, values)) ?? [];
    if (nodes.length > 1) {
      const ids = nodes.slice(0, 3).map((node) => this.known.idOf(node));
      throw new Problem(
        "invalid_value",
        `${nodes.length} objects are a ${describe(key, values)}: ${ids.join(", ")}. Correct one, or add a property to the key.`,
      );
    }
    return nodes[0];
  }

  /** The id of an object that must be there. */
  require(key: Key, values: KeyValues): string {
    const node = this.find(key, values);
    if (node === undefined)
      throw new Problem("not_found", `There is no ${describe(key, values)}, stored or in this file.`);
    return this.known.idOf(node);
  }
}

/** For a key and each key inside it, one value that the object must have. Undefined stands for a key that has only links. */
export function soughtValues(key: Key, values: KeyValues): (SoughtValue | undefined)[] {
  let own: SoughtValue | undefined;
  const linked = key.parts.flatMap((part, index) => {
    const value = values[index] ?? null;
    if (Array.isArray(value)) return "target" in part ? soughtValues(part.target, value) : [];
    if (value !== null) own ??= { className: key.class, property: part.property, value };
    return [];
  });
  return [own, ...linked];
}

export function describe(key: Key, values: KeyValues): string {
  const parts = key.parts.map((part, index) => {
    const value = values[index] ?? null;
    const text = Array.isArray(value) && "target" in part ? `(${describe(part.target, value)})` : quote(value);
    return `${part.property} ${value === null ? "empty" : text}`;
  });
  return `${key.class} with ${parts.join(" and ")}`;
}

import { getOrCreate } from "../../base/collections.ts";
import { Problem } from "../../base/problem.ts";
import { quote } from "../../base/words.ts";
import type { ValueChanges } from "../../content/edits.ts";
import type { Model } from "../../model/model.ts";
import type { Key } from "./mapping.ts";
import type { KeyValues } from "./rows.ts";

interface Findable {
  id: string;
  class: string;
  values: Readonly<ValueChanges>;
}

/** Finds stored objects, and those that the file is about to create, by the keys of one mapping. */
export class Finder {
  readonly #indexes = new Map<Key, Map<string, string[]>>();

  constructor(
    private readonly model: Model,
    keys: readonly Key[],
  ) {
    const register = (key: Key): void => {
      this.#indexes.set(key, new Map());
      for (const part of key.parts) if ("target" in part) register(part.target);
    };
    keys.forEach(register);
  }

  /** The classes whose stored objects must be added. */
  get classes(): string[] {
    return [...new Set([...this.#indexes.keys()].flatMap((key) => this.model.family(key.class)))];
  }

  add(object: Findable): void {
    for (const [key, index] of this.#indexes) {
      if (!this.model.isA(object.class, key.class)) continue;
      const ids = getOrCreate(index, signature(key, object.values), () => []);
      if (!ids.includes(object.id)) ids.push(object.id);
    }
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

  find(key: Key, values: KeyValues): string | undefined {
    const ids = this.#indexes.get(key)?.get(signature(key, this.resolve(key, values))) ?? [];
    if (ids.length > 1) {
      throw new Problem(
        "invalid_value",
        `${ids.length} objects are a ${describe(key, values)}: ${ids.slice(0, 3).join(", ")}. Correct one, or add a property to the key.`,
      );
    }
    return ids[0];
  }

  require(key: Key, values: KeyValues): string {
    const id = this.find(key, values);
    if (id === undefined)
      throw new Problem("not_found", `There is no ${describe(key, values)}, stored or in this file.`);
    return id;
  }
}

function signature({ parts }: Key, values: Readonly<ValueChanges>): string {
  return JSON.stringify(parts.map(({ property }) => values[property] ?? null));
}

export function describe(key: Key, values: KeyValues): string {
  const parts = key.parts.map((part, index) => {
    const value = values[index] ?? null;
    const text = Array.isArray(value) && "target" in part ? `(${describe(part.target, value)})` : quote(value);
    return `${part.property} ${value === null ? "empty" : text}`;
  });
  return `${key.class} with ${parts.join(" and ")}`;
}

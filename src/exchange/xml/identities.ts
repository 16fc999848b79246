import { getOrCreate } from "../../base/collections.ts";
import { Problem } from "../../base/problem.ts";
import { quote } from "../../base/words.ts";
import type { Edit } from "../../content/edits.ts";
import type { Model } from "../../model/model.ts";
import type { ClassMap } from "./mapping.ts";
import type { Identity } from "./records.ts";

type Known = Pick<Edit, "id" | "class" | "values">;

interface Index {
  class: string;
  properties: string[];
  ids: Map<string, Set<string>>;
}

/** Finds stored objects, and those that the file creates, by a class mapping's identifiers. */
export class Identities {
  readonly #indexes = new Map<ClassMap, Index[]>();
  readonly #classes = new Map<string, string>();

  constructor(
    private readonly model: Model,
    maps: ClassMap[],
  ) {
    for (const map of maps) {
      const groups = [
        ...map.keys.map((group) => group.map(({ property }) => property.name)),
        ...(map.guid?.property ? [[map.guid.property.name]] : []),
      ];
      this.#indexes.set(
        map,
        groups.map((properties) => ({ class: map.class, properties, ids: new Map() })),
      );
    }
  }

  add({ id, class: className, values }: Known): void {
    this.#classes.set(id, className);
    for (const indexes of this.#indexes.values()) {
      for (const index of indexes) {
        const key = this.model.isA(className, index.class) ? signature(index, values) : undefined;
        if (key !== undefined) getOrCreate(index.ids, key, () => new Set()).add(id);
      }
    }
  }

  classOf(id: string): string | undefined {
    return this.#classes.get(id);
  }

  /** A Guid decides alone. Throws where the identity is incomplete, or fits several objects. */
  find(map: ClassMap, identity: Identity): string | undefined {
    const { guid } = identity;
    if (guid && this.#classes.has(guid)) return guid;
    const values = guid ? { [map.guid?.property?.name ?? ""]: guid } : identity.values;
    const usable = (this.#indexes.get(map) ?? []).flatMap((index) => {
      const key = signature(index, values);
      return key === undefined ? [] : [[...(index.ids.get(key) ?? [])]];
    });
    if (usable.length === 0 && !guid) {
      const names = [
        ...(map.guid ? [`a Guid as ${map.guid.name}`] : []),
        ...map.keys.map((group) => group.map(({ name }) => name).join(" and ")),
      ];
      throw new Problem("invalid_value", `The key of this ${map.name} is empty. It needs ${names.join(", or ")}.`);
    }
    const [id, other] = new Set(usable.flat());
    if (other)
      throw new Problem(
        "invalid_value",
        `More than one object is the ${describeIdentity(map, identity)}: ${id}, ${other}.`,
      );
    return id;
  }
}

function signature({ properties }: Index, values: Known["values"]): string | undefined {
  const parts = properties.map((name) => values[name] ?? null);
  return parts.includes(null) ? undefined : JSON.stringify(parts);
}

export function describeIdentity({ name }: ClassMap, { guid, values }: Identity): string {
  return `${name} with ${
    guid ??
    Object.entries(values)
      .map(([property, value]) => `${property} ${quote(value)}`)
      .join(" and ")
  }`;
}

import { Problem } from "../../base/problem.ts";
import { quote } from "../../base/words.ts";
import { FROM, TO, type Value } from "../../model/definition.ts";
import { NONE } from "../bulk/int-list.ts";
import type { KeyIndex, Node } from "../import/key-index.ts";
import type { KnownObjects } from "../import/known-objects.ts";
import type { ClassMap } from "./mapping.ts";

/** How an element names an object. */
export interface Identity {
  guid: string | undefined;
  /** The identifiers that it gives. */
  values: Record<string, Value>;
}

/** Finds stored objects, and those that the file creates, by a class mapping's identifiers. */
export class Identities {
  readonly #indexes = new Map<ClassMap, KeyIndex[]>();

  constructor(
    private readonly known: KnownObjects,
    maps: ClassMap[],
  ) {
    for (const map of maps) {
      const groups = map.keys.map((group) => group.map(({ property }) => property.name));
      // With no property, the index only has the class's objects known by their ids.
      if (map.guid) groups.push(map.guid.property ? [map.guid.property.name] : []);
      this.#indexes.set(
        map,
        groups.map((properties) => known.index(map.class, properties)),
      );
      for (const relation of map.relations) known.index(relation.class, [FROM, TO]);
    }
  }

  /** A Guid decides alone. Throws where the identity is incomplete, or fits several objects. */
  find(map: ClassMap, identity: Identity): Node | undefined {
    const { guid } = identity;
    const byId = guid ? this.known.nodeOf(guid) : NONE;
    if (byId !== NONE) return byId;
    const nodes = this.matching(map, guid ? { [map.guid?.property?.name ?? ""]: guid } : identity.values);
    if (!nodes && !guid) {
      const names = [
        ...(map.guid ? [`a Guid as ${map.guid.name}`] : []),
        ...map.keys.map((group) => group.map(({ name }) => name).join(" and ")),
      ];
      throw new Problem("invalid_value", `The key of this ${map.name} is empty. It needs ${names.join(", or ")}.`);
    }
    const [node] = nodes ?? [];
    const other = nodes?.find((each) => each !== node);
    if (node === undefined || other === undefined) return node;
    const ids = [node, other].map((each) => this.known.idOf(each));
    throw new Problem(
      "invalid_value",
      `More than one object is the ${describeIdentity(map, identity)}: ${ids.join(", ")}.`,
    );
  }

  /** Undefined when the values make up no whole key. */
  matching(map: ClassMap, values: Identity["values"]): Node[] | undefined {
    let nodes: Node[] | undefined;
    for (const index of this.#indexes.get(map) ?? []) {
      const isWhole = index.properties.length > 0 && index.properties.every((name) => name in values);
      if (isWhole) nodes = nodes ? [...nodes, ...index.find(values)] : index.find(values);
    }
    return nodes;
  }

  /** Makes the relation if there is none with these ends. */
  relation(className: string, ends: Record<string, string>): Node {
    const { known } = this;
    const candidates = known.index(className, [FROM, TO]).find(ends);
    const found = candidates.findLast((node) => known.classOf(node) === className);
    if (found !== undefined) return found;
    const node = known.create(className);
    known.learn(node, ends);
    return node;
  }
}

export function describeIdentity({ name }: ClassMap, { guid, values }: Identity): string {
  return `${name} with ${
    guid ??
    Object.entries(values)
      .map(([property, value]) => `${property} ${quote(value)}`)
      .join(" and ")
  }`;
}

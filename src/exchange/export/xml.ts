import { Problem } from "../../base/problem.ts";
import { targetOf } from "../../content/neighbours.ts";
import type { ContentObject } from "../../content/objects.ts";
import { isCompanion } from "../../model/parts.ts";
import type { ClassMap, PropertyMap, RelationMap, XmlMapping } from "../xml/mapping.ts";
import type { Selection } from "./export.ts";
import { spell } from "./table.ts";

const NOT_IN_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Writes objects as the mapping's elements, nested as the view has them. */
export class XmlExport {
  readonly #lines: string[] = [];
  readonly #written = new Set<string>();

  constructor(
    private readonly mapping: XmlMapping,
    private readonly selection: Selection,
    private readonly lastWrites: Map<string, number> | undefined,
  ) {}

  write(): { content: string; count: number } {
    const { envelope, classes } = this.mapping;
    for (const top of this.selection.tops) this.#object(top, classes, []);
    const lines = ['<?xml version="1.0" encoding="UTF-8"?>', `<${envelope}>`, ...this.#lines, `</${envelope}>`, ""];
    return { content: lines.join("\n"), count: this.#written.size };
  }

  /** An object that none of `maps` is for is left out, with all below it. */
  #object(object: ContentObject, maps: ClassMap[], above: ContentObject[]): void {
    const { graph, childrenOf } = this.selection;
    const [map] = graph.model.class(object.class).lineage.flatMap((name) => maps.filter((each) => each.class === name));
    if (!map || above.includes(object)) return;
    this.#written.add(object.id);
    const at = this.lastWrites?.get(object.id);
    const attributes = this.#keys(map, object) + (at === undefined ? "" : ` UTS="${new Date(at).toISOString()}"`);
    const [depth, parent] = [above.length + 1, above.at(-1)];
    this.#element(depth, map.name, attributes, () => {
      this.#properties(depth + 1, map.properties, object);
      for (const { name, property, target, usesHierarchy } of map.references) {
        const other = targetOf(graph, object, property.name);
        if (other && graph.model.isA(other.class, target.class) && !(usesHierarchy && other === parent))
          this.#element(depth + 1, name, this.#keys(target, other));
      }
      for (const relation of map.relations) this.#relations(depth + 1, relation, object, parent);
      for (const child of map.children.length > 0 ? childrenOf(object) : [])
        this.#object(child, map.children, [...above, object]);
    });
  }

  #relations(depth: number, map: RelationMap, object: ContentObject, parent: ContentObject | undefined): void {
    const { graph } = this.selection;
    const [near, far] = map.ends;
    for (const relation of graph.referrers(object.id, map.class).filter(({ values }) => values[near] === object.id)) {
      const other = targetOf(graph, relation, far);
      if (!other || !graph.model.isA(other.class, map.target.class) || (map.usesHierarchy && other === parent))
        continue;
      this.#element(depth, map.name, this.#keys(map.target, other), () =>
        this.#properties(depth + 1, map.properties, relation),
      );
    }
  }

  #properties(depth: number, properties: PropertyMap[], object: ContentObject): void {
    const { model } = this.selection.graph;
    for (const { name, property, validates } of properties) {
      const value = object.values[property.name];
      const whole = model.property(object.class, property.part?.of ?? property.name);
      const isUnconfirmed =
        whole.validated &&
        !isCompanion(property) &&
        !((model.findPart(object.class, whole.name, "at")?.name ?? "") in object.values);
      if (value === undefined || (validates && isUnconfirmed)) continue;
      const text = spell(property, value, this.mapping.spelling);
      const space = text === text.trim() ? "" : ' xml:space="preserve"';
      this.#lines.push(
        `${"  ".repeat(depth)}<${name}${space}>${escapeFor(object, property.name, text, /[&<>\r]/g)}</${name}>`,
      );
    }
  }

  #keys({ guid, keys }: ClassMap, object: ContentObject): string {
    const attributes = keys.flat().flatMap(({ name, property }) => {
      const value = object.values[property.name];
      return value === undefined
        ? []
        : ` ${name}="${escapeFor(object, property.name, spell(property, value, this.mapping.spelling), /[&<>"\t\n\r]/g)}"`;
    });
    return (guid ? ` ${guid.name}="${object.id}"` : "") + attributes.join("");
  }

  #element(depth: number, name: string, attributes: string, fill?: () => void): void {
    const indent = "  ".repeat(depth);
    const length = this.#lines.push(`${indent}<${name}${attributes}>`);
    fill?.();
    if (this.#lines.length > length) this.#lines.push(`${indent}</${name}>`);
    else this.#lines[length - 1] = `${indent}<${name}${attributes} />`;
  }
}

function escapeFor({ id }: ContentObject, property: string, text: string, special: RegExp): string {
  if (NOT_IN_XML.test(text))
    throw new Problem(
      "invalid_value",
      `${property} of the object ${id} has a control character, which XML cannot hold.`,
    );
  return text.replace(special, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);
}

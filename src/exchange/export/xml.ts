import { Problem } from "../../base/problem.ts";
import { NOT_IN_XML } from "../../base/xml.ts";
import { targetOf } from "../../content/neighbours.ts";
import type { ContentObject } from "../../content/objects.ts";
import { isCompanion } from "../../model/parts.ts";
import type { ClassMap, PropertyMap, ReferenceMap, RelationMap, XmlMapping } from "../xml/mapping.ts";
import type { Selection } from "./selection.ts";
import { spell } from "./table.ts";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** One of the places at which an object stands in the file. */
interface Placement {
  object: ContentObject;
  map: ClassMap;
  /** The enclosing objects, outermost first. */
  above: ContentObject[];
  children: Placement[];
}

/** Writes objects as the mapping's elements, nested as the view has them. */
export class XmlExport {
  readonly #lines: string[] = [];
  /** How often each object stands in the file. */
  readonly #counts = new Map<ContentObject, number>();

  constructor(
    private readonly mapping: XmlMapping,
    private readonly selection: Selection,
    private readonly lastWrites: Map<string, number> | undefined,
  ) {}

  write(): { content: string; count: number } {
    const { envelope, classes } = this.mapping;
    for (const top of this.#place(this.selection.tops, classes, [])) this.#object(top);
    const lines = ['<?xml version="1.0" encoding="UTF-8"?>', `<${envelope}>`, ...this.#lines, `</${envelope}>`, ""];
    return { content: lines.join("\n"), count: this.#counts.size };
  }

  /** An object that none of `maps` is for is left out, with all below it. */
  #place(objects: ContentObject[], maps: ClassMap[], above: ContentObject[]): Placement[] {
    const { graph, childrenOf } = this.selection;
    return objects.flatMap((object) => {
      const [map] = graph.model
        .class(object.class)
        .lineage.flatMap((name) => maps.filter((each) => each.class === name));
      if (!map || above.includes(object)) return [];
      this.#counts.set(object, (this.#counts.get(object) ?? 0) + 1);
      const children = map.children.length > 0 ? this.#place(childrenOf(object), map.children, [...above, object]) : [];
      return { object, map, above, children };
    });
  }

  #object(placement: Placement): void {
    const { object, map, above, children } = placement;
    const at = this.lastWrites?.get(object.id);
    const attributes = this.#keys(map, object) + (at === undefined ? "" : ` UTS="${new Date(at).toISOString()}"`);
    const depth = above.length + 1;
    this.#element(depth, map.name, attributes, () => {
      this.#properties(depth + 1, map.properties, object);
      for (const reference of map.references)
        this.#pointer(placement, reference, targetOf(this.selection.graph, object, reference.property.name));
      for (const relation of map.relations) this.#relations(placement, relation);
      for (const child of children) this.#object(child);
    });
  }

  #relations(placement: Placement, map: RelationMap): void {
    const { graph } = this.selection;
    const { object, above } = placement;
    const [near, far] = map.ends;
    for (const relation of graph.referrers(object.id, map.class).filter(({ values }) => values[near] === object.id))
      this.#pointer(placement, map, targetOf(graph, relation, far), () =>
        this.#properties(above.length + 3, map.properties, relation),
      );
  }

  #pointer(
    { object, above }: Placement,
    { name, target, usesHierarchy }: ReferenceMap | RelationMap,
    other: ContentObject | undefined,
    fill?: () => void,
  ): void {
    const fits = (each: ContentObject): boolean => this.selection.graph.model.isA(each.class, target.class);
    if (!other || !fits(other) || (usesHierarchy && other === above.at(-1))) return;
    // An import would take the enclosing object for the one that is named here.
    const misleads = usesHierarchy && this.#counts.get(object) === 1 && (above.findLast(fits) ?? other) !== other;
    this.#element(above.length + 2, name, this.#keys(target, other) + (misleads ? ' UseHierarchy="0"' : ""), fill);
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

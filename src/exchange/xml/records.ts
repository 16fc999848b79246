import { getOrCreate } from "../../base/collections.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { unknownName } from "../../base/suggest.ts";
import type { ValueChanges } from "../../content/edits.ts";
import { type TraitChanges, toTrait } from "../../content/traits.ts";
import type { Value } from "../../model/definition.ts";
import { type CellReader, cellReader } from "../table/cells.ts";
import { LineProblem } from "../table/table.ts";
import type { ClassMap, PropertyMap, XmlMapping } from "./mapping.ts";
import type { Element } from "./tree.ts";

const GUID = /^\{?([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})\}?$/i;

/** An element that stands for an object. */
export interface XmlRecord {
  element: Element;
  map: ClassMap;
  parent: XmlRecord | undefined;
}

/** How an element names an object. */
export interface Identity {
  guid: string | undefined;
  /** The identifiers that it gives. */
  values: Record<string, Value>;
}

/** The objects of a data file, parents first, and their values in stored form. */
export class Records {
  readonly all: XmlRecord[] = [];
  readonly faults: LineProblem[] = [];
  /** The names of the elements inside objects that nothing reads. */
  readonly unread = new Set<string>();
  readonly #readers = new Map<PropertyMap, CellReader | Problem>();
  readonly #known = new Map<ClassMap, Set<string>>();

  constructor(
    private readonly mapping: XmlMapping,
    root: Element,
  ) {
    const { envelope, classes, isSelective } = mapping;
    if (root.name !== envelope)
      throw new LineProblem(
        root.line,
        `The file's root is <${root.name}>, but the mapping's DataEnvelope is ${envelope}.`,
      );
    const taken = this.#take(root, classes, undefined);
    for (const { name, line } of isSelective ? [] : root.children.filter((child) => !taken.has(child)))
      this.faults.push(
        new LineProblem(
          line,
          unknownName(
            "class mapping for the element",
            name,
            classes.map((each) => each.name),
          ),
        ),
      );
  }

  /** A reference that is only a text, as in `<unit>U1</unit>`, gives its target's one identifier. */
  identity(map: ClassMap, element: Element, isReference = false): Identity {
    const keys = map.keys.flat();
    const bare = isReference && element.attributes.size === 0 && element.children.length === 0 ? element.text : "";
    const written = map.guid && GUID.exec(map.guid.select(element)[0]?.text.trim() ?? bare)?.[1]?.toLowerCase();
    const guid = written && /[1-9a-f]/.test(written) ? written : undefined;
    const values: Identity["values"] = {};
    for (const key of keys) {
      const value = this.#read(key, key.select(element)[0]?.text ?? (keys.length === 1 && !guid ? bare : ""));
      if (value !== null) values[key.property.name] = value;
    }
    return { guid, values };
  }

  /** An empty element clears its property, and a missing one leaves it alone. */
  values(properties: PropertyMap[], element: Element | undefined): ValueChanges {
    const values: ValueChanges = {};
    for (const each of properties) {
      const [found, twin] = element && each.constant === undefined ? each.select(element) : [];
      if (twin && twin.text !== found?.text)
        throw new LineProblem(twin.line, `<${each.name}> stands twice, with different values.`);
      if (found?.children[0])
        throw new LineProblem(
          found.line,
          `<${each.name}> holds <${found.children[0].name}>, not a value. Reach into it with Path.`,
        );
      const text = each.constant ?? found?.text;
      if (text !== undefined) values[each.property.name] = this.#read(each, text, found?.line);
    }
    return values;
  }

  /** A name that comes again with another value gets a number. */
  traits({ map, element }: XmlRecord): TraitChanges | undefined {
    const traits = new Map<string, TraitChanges[string]>();
    for (const { select, name, value } of map.traits) {
      for (const each of select(element)) {
        const [label, text] = [name(each)[0]?.text, value(each)[0]?.text];
        if (!label || text === undefined) continue;
        let key = label;
        for (let number = 2; traits.has(key) && traits.get(key)?.value !== text; number++) key = `${label} (${number})`;
        traits.set(key, toTrait(key, "string", text));
      }
    }
    return traits.size > 0 ? Object.fromEntries(traits) : undefined;
  }

  #take(holder: Element, maps: ClassMap[], parent: XmlRecord | undefined): Set<Element> {
    const found = maps.flatMap((map) => map.select(holder).map((element) => ({ element, map, parent })));
    for (const record of found.sort((a, b) => a.element.line - b.element.line)) {
      const { element, map } = record;
      this.all.push(record);
      if (map.children.length > 0) this.#take(element, map.children, record);
      const known = getOrCreate(this.#known, map, () => namesIn(map));
      if (!this.mapping.isSelective)
        for (const { name } of element.children) if (!known.has(name)) this.unread.add(`${map.name}/${name}`);
    }
    return new Set(found.map(({ element }) => element));
  }

  #read(field: PropertyMap, text: string, line?: number): Value | null {
    const reader = getOrCreate(this.#readers, field, () => {
      const cells = (): Element[] => this.#holdersOf(field).flatMap(field.select);
      return attempt(() =>
        cellReader(
          field.property,
          { name: field.name, cells, prefersDecimalPoint: field.property.type !== "integer" },
          this.mapping.spelling,
        ),
      );
    });
    if (reader instanceof Problem) throw reader;
    try {
      return reader(text);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const message = `<${field.name}>: ${error.message}`;
      throw line === undefined ? new Problem(error.code, message) : new LineProblem(line, message);
    }
  }

  /** All of a field's values in the file decide together how its numbers and dates are spelled. */
  #holdersOf(field: PropertyMap): Element[] {
    return this.all.flatMap(({ map, element }) => {
      if (map.properties.includes(field) || map.keys.some((group) => group.includes(field))) return element;
      return map.relations.find(({ properties }) => properties.includes(field))?.select(element) ?? [];
    });
  }
}

function namesIn({ guid, keys, properties, references, relations, children }: ClassMap): Set<string> {
  return new Set([guid ?? [], keys.flat(), properties, references, relations, children].flat().map(({ name }) => name));
}

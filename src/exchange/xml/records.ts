import { getOrCreate } from "../../base/collections.ts";
import { unknownName } from "../../base/suggest.ts";
import { NONE } from "../bulk/int-list.ts";
import { type Scratch, Spool } from "../bulk/spool.ts";
import { type Input, requireFitsInMemory } from "../input.ts";
import { ColumnSurvey } from "../table/cells.ts";
import { LineProblem } from "../table/table.ts";
import type { ClassMap, PropertyMap, XmlMapping } from "./mapping.ts";
import { type Element, type ElementWatcher, XmlReader } from "./tree.ts";

const GUID = /^\{?([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})\}?$/i;

/** How an element names an object. */
export interface Naming {
  line: number;
  guid: string | undefined;
  /** The texts of its class mapping's identifiers, in their order. */
  keys: string[];
}

/** An element that points to an object. */
export interface Pointer extends Naming {
  /** Without any identifier, it means "none" and is no mistake. */
  mayBeEmpty: boolean;
  /** It means the object that it names, even where the mapping would take the enclosing one. */
  insists: true | undefined;
}

/** In the order of the mapped properties, each with its line. Null where the element is missing. */
export type Texts = ([text: string, line: number] | null)[] | { line: number; message: string };

/** Which object an element stands for, and where. */
export interface RecordHead extends Naming {
  /** Records are numbered in the order in which they open. */
  number: number;
  parent: number;
  /** The position of its class mapping. */
  map: number;
}

/** What the element says of it, as text. The lists follow those of its class mapping. */
export type RecordBody = [
  texts: Texts,
  references: (Pointer | null)[],
  relations: [Pointer, Texts][][],
  traits: TraitTexts,
];

export type TraitTexts = [name: string, text: string][];

export interface Records {
  /** They are apart because finding the objects needs only the heads. */
  heads: Spool<RecordHead>;
  bodies: Spool<RecordBody>;
  faults: LineProblem[];
  /** The names of the elements inside objects that nothing reads. */
  unread: Set<string>;
  /** All of a field's values in the file decide together how its numbers and dates are spelled. */
  surveys: Map<PropertyMap, ColumnSurvey>;
}

export async function readRecords(
  scratch: Scratch,
  mapping: XmlMapping,
  input: Input,
  pieces: AsyncIterable<string>,
): Promise<Records> {
  // Elements are held whole from the least of the depths on, which may then be the root or one wrapper around all.
  const { isSelective, depths } = mapping;
  if (isSelective && depths.some((depth) => depth === 0 || depth !== depths[0])) requireFitsInMemory(input);
  const collector = new Collector(mapping, new Spool(scratch), new Spool(scratch));
  const reader = new XmlReader(collector);
  for await (const piece of pieces) reader.write(piece);
  reader.close();
  return collector;
}

interface Open {
  element: Element;
  map: ClassMap;
  number: number;
}

/** Makes a record of each object's element as it closes, and lets go of the element. */
class Collector implements Records, ElementWatcher {
  readonly faults: LineProblem[] = [];
  readonly unread = new Set<string>();
  readonly surveys = new Map<PropertyMap, ColumnSurvey>();
  readonly #open: Open[] = [];
  readonly #entryNames = new Map<ClassMap, Set<string>>();
  #root: Element | undefined;
  #count = 0;
  /** The root has 0. */
  #depth = -1;

  constructor(
    private readonly mapping: XmlMapping,
    readonly heads: Spool<RecordHead>,
    readonly bodies: Spool<RecordBody>,
  ) {}

  onOpen(element: Element, parent: Element): void {
    const { envelope, classes, isSelective } = this.mapping;
    const { name, line } = element;
    if (!this.#root) {
      if (name !== envelope)
        throw new LineProblem(line, `The file's root is <${name}>, but the mapping's DataEnvelope is ${envelope}.`);
      this.#root = element;
    }
    this.#depth++;
    if (isSelective) return;
    const holder = this.#open.at(-1);
    const maps = parent === this.#root ? classes : parent === holder?.element ? holder.map.children : undefined;
    const map = maps?.find((each) => each.name === name);
    if (map) this.#open.push({ element, map, number: this.#count++ });
    else if (parent === this.#root) {
      const names = classes.map((each) => each.name);
      this.faults.push(new LineProblem(line, unknownName("class mapping for the element", name, names)));
    } else if (holder && maps && !this.#namesIn(holder.map).has(name)) this.unread.add(`${holder.map.name}/${name}`);
  }

  isDoneWith(element: Element, parent: Element): boolean {
    const depth = this.#depth--;
    if (this.mapping.isSelective) return this.#select(depth);
    const open = this.#open.at(-1);
    if (open?.element !== element) return parent === this.#root;
    this.#open.pop();
    const holder = this.#open.at(-1);
    this.#record(open, holder?.number ?? NONE);
    return !holder || !(this.mapping.hasPaths || this.#namesIn(holder.map).has(element.name));
  }

  /** Tries the paths on the tree as it stands. It has only the closing element at this depth, as the earlier ones are gone. */
  #select(depth: number): boolean {
    const { depths, classes } = this.mapping;
    const least = Math.min(...depths);
    if (depth === least && this.#root) this.#takeFrom(this.#root, classes, NONE);
    return depth <= least;
  }

  #takeFrom(holder: Element, maps: ClassMap[], parent: number): void {
    const found = maps.flatMap((map) => map.select(holder).map((element) => ({ element, map })));
    for (const { element, map } of found.sort((a, b) => a.element.line - b.element.line)) {
      const number = this.#count++;
      this.#record({ element, map, number }, parent);
      this.#takeFrom(element, map.children, number);
    }
  }

  #record({ element, map, number }: Open, parent: number): void {
    const { line, guid, keys } = namingOf(map, element, "");
    for (const [index, key] of map.identifiers.entries()) this.#survey(key, line, keys[index] ?? "");
    this.heads.push({ line, guid, keys, number, parent, map: this.mapping.classes.indexOf(map) });
    this.bodies.push([
      this.#textsOf(map.properties, element),
      map.references.map(({ select, target }) => {
        const [given] = select(element);
        return given ? pointerOf(target, given) : null;
      }),
      map.relations.map(({ select, target, properties }) =>
        select(element).map((each) => [pointerOf(target, each), this.#textsOf(properties, each)]),
      ),
      traitsOf(map, element),
    ]);
  }

  #textsOf(properties: PropertyMap[], element: Element): Texts {
    const texts: Texts = [];
    for (const each of properties) {
      const [found, twin] = each.constant === undefined ? each.select(element) : [];
      if (twin && twin.text !== found?.text)
        return { line: twin.line, message: `<${each.name}> stands twice, with different values.` };
      if (found?.children[0]) {
        const message = `<${each.name}> holds <${found.children[0].name}>, not a value. Reach into it with Path.`;
        return { line: found.line, message };
      }
      if (found) this.#survey(each, found.line, found.text);
      texts.push(found ? [found.text, found.line] : null);
    }
    return texts;
  }

  #survey(field: PropertyMap, line: number, text: string): void {
    if (ColumnSurvey.bearsOn(field.property.type))
      getOrCreate(this.surveys, field, () => new ColumnSurvey()).add(line, text);
  }

  #namesIn(map: ClassMap): Set<string> {
    return getOrCreate(this.#entryNames, map, () => {
      const { guid = [], identifiers, properties, references, relations } = map;
      return new Set([guid, identifiers, properties, references, relations].flat().map(({ name }) => name));
    });
  }
}

function namingOf({ guid: guidSource, identifiers }: ClassMap, element: Element, bare: string): Naming {
  const written = guidSource && GUID.exec(guidSource.select(element)[0]?.text.trim() ?? bare)?.[1]?.toLowerCase();
  const guid = written && /[1-9a-f]/.test(written) ? written : undefined;
  const missing = identifiers.length === 1 && !guid ? bare : "";
  return { line: element.line, guid, keys: identifiers.map(({ select }) => select(element)[0]?.text ?? missing) };
}

/** One that is only a text, as in `<unit>U1</unit>`, gives its target's one identifier. */
function pointerOf(target: ClassMap, element: Element): Pointer {
  const { attributes, children, text } = element;
  const { line, guid, keys } = namingOf(target, element, attributes.size === 0 && children.length === 0 ? text : "");
  const isKeyed = (): boolean =>
    [target.guid ?? [], target.identifiers].flat().some(({ select }) => select(element).length > 0);
  const insists = attributes.get("UseHierarchy") === "0" || undefined;
  return { line, guid, keys, insists, mayBeEmpty: !text && (attributes.size === 0 || isKeyed()) };
}

function traitsOf({ traits }: ClassMap, element: Element): TraitTexts {
  return traits.flatMap(({ select, name, value }) =>
    select(element).flatMap((each): TraitTexts => {
      const [label, text] = [name(each)[0]?.text, value(each)[0]?.text];
      return label && text !== undefined ? [[label, text]] : [];
    }),
  );
}

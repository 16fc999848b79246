import { own } from "../../base/collections.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { suggest } from "../../base/suggest.ts";
import { quote } from "../../base/words.ts";
import { localName } from "../../base/xml.ts";
import { converterNamed } from "../run/converters.ts";
import { isPassedOver, KIND_BY_TAG, type Kind, propertyNamed, specOf, spellingsOf } from "./elements.ts";
import { EVENT_BY_NAME } from "./event-names.ts";
import { type Extension, readValue } from "./extension.ts";
import { toSource } from "./sources.ts";
import { type Element, elementsIn, type Notes, type Source } from "./tree.ts";
import type { XmlAttribute, XmlElement, XmlText } from "./xml.ts";

/** Property elements that only spell out an element's content. */
const CONTENT_HOLDERS = ["Children", "Child", "Content", "Inlines", "FormattedText", "Spans", "Actions", "Setters"];
const CONTAINERS: Kind[] = ["grid", "stack", "box", "scroll", "content", "expander", "button", "template"];
const CHILD_KINDS: Partial<Record<Kind, Kind>> = {
  text: "text",
  constant: "constant",
  style: "setter",
  trigger: "setter",
  evaluation: "parameter",
  pairs: "parameter",
  behavior: "action",
};
const KINDS_IN_PROPERTY: Record<string, Kind> = {
  Behaviors: "behavior",
  Triggers: "trigger",
  RowDefinitions: "track",
  ColumnDefinitions: "track",
  Items: "constant",
};

const isText = (node: XmlElement | XmlText): node is XmlText => "text" in node;

/** Turns a file's XML into one data template. What it cannot take is noted and left out. */
export function buildTree(xml: XmlElement, notes: Notes): Element {
  const root = blank("template", "DataTemplate", 1, undefined);
  const [only, second] = xml.content;
  const isWrapper = only && !second && !isText(only) && /^(Data|Control)Template$/.test(localName(only.tag));
  new Builder(notes).fill(root, isWrapper ? only : xml);
  return root;
}

function blank(kind: Kind, tag: string, line: number, parent: Element | undefined): Element {
  return { kind, tag, line, parent, properties: new Map(), lines: new Map(), children: [] };
}

class Builder {
  constructor(private readonly notes: Notes) {}

  fill(element: Element, { attributes, content }: XmlElement): void {
    for (const attribute of attributes) this.#attribute(element, attribute);
    this.#content(element, content);
  }

  #element(xml: XmlElement, parent: Element): Element[] {
    const tag = localName(xml.tag);
    const kind = KIND_BY_TAG.get(tag) ?? (converterNamed(tag) && "converter");
    if (!kind) {
      const near = suggest(tag, KIND_BY_TAG.keys());
      const fix = near.startsWith("Did") ? near : "docs/template-markup.md lists those that are.";
      this.notes.error(xml.line, `The element <${xml.tag}> is not supported. ${fix}`);
      return [];
    }
    const element = { ...blank(kind, tag, xml.line, parent), lastLine: xml.lastLine };
    this.fill(element, xml);
    return [element];
  }

  #attribute(element: Element, { name, value, line }: XmlAttribute): void {
    if (name === "x:Name" || (name === "Name" && element.kind !== "parameter")) element.name = value.trim();
    else if (name === "x:Key") element.key = value.trim();
    else if (!/^(xmlns|xml|x|d|mc)(:|$)/.test(name)) {
      const property = this.#property(element, localName(name), line);
      if (property) this.#set(element, property, line, () => readValue(value));
    }
  }

  #property({ kind, tag }: Element, spelling: string, line: number): string | undefined {
    const property = propertyNamed(kind, spelling);
    if (property || isPassedOver(spelling)) return property;
    if (EVENT_BY_NAME.has(spelling)) {
      this.notes.error(line, `${spelling} would call code, and a template runs none. Use a command or a behavior.`);
    } else {
      const near = suggest(spelling, spellingsOf(kind));
      this.notes.warn(line, `${spelling} has no effect on <${tag}>. ${near.startsWith("Did") ? near : ""}`.trimEnd());
    }
    return undefined;
  }

  #set(element: Element, property: string, line: number, read: () => string | Extension): void {
    const source = attempt(() => toSource(read()));
    if (source instanceof Problem) this.notes.error(line, source.message);
    else put(element, property, line, source);
  }

  #content(element: Element, content: XmlElement["content"]): void {
    const { content: holder, nests } = specOf(element.kind);
    const plain: XmlElement["content"] = [];
    for (const node of content) {
      const [owner, member] = isText(node) ? [] : localName(node.tag).split(".");
      if (isText(node) || member === undefined) plain.push(node);
      else if (CONTENT_HOLDERS.includes(member)) plain.push(...node.content);
      else {
        const spelling = propertyNamed(element.kind, `${owner}.${member}`) ? `${owner}.${member}` : member;
        const property = this.#property(element, spelling, node.line);
        if (property) this.#nested(element, property, node.line, node.content);
      }
    }
    if (holder && plain.length > 0 && (nests || plain.every(isText)))
      this.#nested(element, holder, element.line, plain);
    else for (const node of plain) this.#child(element, node);
  }

  #child(parent: Element, node: XmlElement | XmlText): void {
    if (!isText(node)) {
      for (const child of this.#element(node, parent)) this.#adopt(parent, child);
    } else if (parent.kind === "text") {
      const run = blank("text", "Run", node.line, parent);
      put(run, "Text", node.line, { kind: "literal", value: node.text.replace(/\s+/g, " ") });
      parent.children.push(run);
    } else {
      this.notes.error(
        node.line,
        `The text ${quote(node.text.trim())} cannot stand here. Put it in a <TextBlock>, or remove it.`,
      );
    }
  }

  /** What takes no room, such as an EvalExpression, may stand among the controls. It is a resource there. */
  #adopt(parent: Element, child: Element): void {
    const isContainer = CONTAINERS.includes(parent.kind);
    const isResource = child.kind === "dictionary" || child.name !== undefined || child.key !== undefined;
    if (isContainer ? specOf(child.kind).isVisual : CHILD_KINDS[parent.kind] === child.kind)
      parent.children.push(child);
    else if (isContainer && isResource) addResources(parent, child.line, [child]);
    else this.notes.error(child.line, `<${child.tag}> cannot stand directly in <${parent.tag}>.`);
  }

  #nested(element: Element, property: string, line: number, content: XmlElement["content"]): void {
    const [first] = content;
    if (content.every(isText)) {
      const text = content.map((each) => each.text).join("");
      if (first) put(element, property, line, { kind: "literal", value: text.trim().replace(/\s*\n\s*/g, " ") });
    } else if (first && !isText(first) && localName(first.tag) === "Binding") {
      const given = (): Extension["arguments"] =>
        new Map(first.attributes.map(({ name, value }) => [name, readValue(value)]));
      this.#set(element, property, first.line, () => ({ name: "Binding", arguments: given() }));
    } else {
      const elements = content.flatMap((node) => this.#inProperty(element, property, node));
      if (property === "Resources") addResources(element, line, elements);
      else put(element, property, line, { kind: "elements", elements });
    }
  }

  #inProperty(owner: Element, property: string, node: XmlElement | XmlText): Element[] {
    if (isText(node)) {
      this.notes.error(node.line, `The text ${quote(node.text.trim())} cannot stand among elements.`);
      return [];
    }
    // A list has one header, so an input in it can share its name with the whole page.
    const isSingle = (property === "Header" || property === "Footer") && node.tag === "DataTemplate";
    if (isSingle) return node.content.flatMap((inner) => this.#inProperty(owner, property, inner));
    const wanted = own(KINDS_IN_PROPERTY, property);
    return this.#element(node, owner).filter(({ kind, tag, line }) => {
      if (wanted && kind !== wanted) this.notes.error(line, `<${tag}> cannot stand in ${property}.`);
      return !wanted || kind === wanted;
    });
  }
}

function put(element: Element, property: string, line: number, source: Source): void {
  element.properties.set(property, source);
  element.lines.set(property, line);
}

function addResources(owner: Element, line: number, added: Element[]): void {
  const flat = added.flatMap((each) => (each.kind === "dictionary" ? elementsIn(each, "Resources") : each));
  for (const each of flat) each.parent = owner;
  put(owner, "Resources", line, { kind: "elements", elements: [...elementsIn(owner, "Resources"), ...flat] });
}

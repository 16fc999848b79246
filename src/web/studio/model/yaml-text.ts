import {
  type Document,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  LineCounter,
  parseDocument,
  stringify,
  visit,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { isRecord } from "../../../base/collections.ts";
import { Problem } from "../../../base/problem.ts";

// Edits splice the text. Printing a parsed document anew would keep its comments, but not its layout.

export type Path = readonly (string | number)[];
type Collection = YAMLMap | YAMLSeq;

/** The content of a text, with 0010 and 1.10 as they are written. Undefined if it is no mapping in sound YAML. */
export function readYaml(text: string): Record<string, unknown> | undefined {
  const document = parse(text);
  if (document.errors.length > 0) return undefined;
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === "number" && node.source !== String(node.value)) node.value = node.source;
    },
  });
  try {
    const content: unknown = document.toJS() ?? {};
    return isRecord(content) ? content : undefined;
  } catch {
    return undefined;
  }
}

/** By line: the path of the first entry that begins on it. */
export function pathsByLine(text: string): Map<number, Path> {
  const lineCounter = new LineCounter();
  const paths = new Map<number, Path>();
  function walk(node: unknown, path: Path): void {
    if (!isCollection(node)) return;
    for (const [index, item] of node.items.entries()) {
      const own = [...path, isPair(item) ? String(item.key) : index];
      const { line } = lineCounter.linePos(startOf(item));
      if (!paths.has(line)) paths.set(line, own);
      walk(isPair(item) ? item.value : item, own);
    }
  }
  walk(parseDocument(text, { lineCounter, stringKeys: true }).contents, []);
  return paths;
}

/** Sets the value at a path, and makes the way to it. Undefined removes the entry. */
export function setIn(text: string, path: Path, value: unknown): string {
  return checked(edit(text, path, value));
}

export function renameIn(text: string, path: Path, name: string): string {
  const item = itemOf(parse(text).getIn(path.slice(0, -1), true), path.at(-1));
  return isPair(item) ? checked(splice(text, startOf(item), endOf(text, item.key), inline(name))) : text;
}

function parse(text: string): Document {
  return parseDocument(text, { stringKeys: true });
}

function checked(text: string): string {
  if (readYaml(text)) return text;
  throw new Problem("invalid_value", "The forms cannot make this change here. Make it in the YAML view.");
}

function edit(text: string, path: Path, value: unknown): string {
  const document = parse(text);
  const [above, key = ""] = [path.slice(0, -1), path.at(-1)];
  const parent = above.length > 0 ? document.getIn(above, true) : document.contents;
  if (!isCollection(parent)) {
    if (value === undefined) return text;
    if (above.length === 0) return `${text.trimEnd()}\n${inline(key)}: ${inline(value)}\n`.trimStart();
    if (isNode(parent) && !isScalar(parent))
      throw new Problem("invalid_value", "This is shared by an alias. Change it in the YAML view.");
    return edit(edit(text, above, typeof key === "number" ? [] : {}), path, value);
  }
  const item = itemOf(parent, key);
  if (item !== undefined && value !== undefined) return replace(text, item, inline(value));
  if (item !== undefined) {
    if (parent.items.length > 1 || above.length === 0) return remove(text, parent, item);
    return edit(text, above, isMap(parent) ? {} : []);
  }
  if (value === undefined) return text;

  const entry = isMap(parent) ? `${inline(key)}: ${inline(value)}` : inline(value);
  if (parent.items.length > 0) return append(text, parent, entry);
  // An empty collection in a block becomes a block, unless it is a list of plain values.
  const outer = above.length > 1 ? document.getIn(above.slice(0, -1), true) : document.contents;
  const owner = itemOf(outer, above.at(-1));
  if (isMap(outer) && !outer.flow && isPair(owner) && (isMap(parent) || isRecord(value))) {
    const line = `\n${" ".repeat(columnOf(text, startOf(owner)) + 2)}${isMap(parent) ? "" : "- "}${entry}`;
    const end = endOf(text, parent);
    return splice(splice(text, lineEnd(text, end), lineEnd(text, end), line), endOf(text, owner.key), end, ":");
  }
  return splice(text, startOf(parent), endOf(text, parent), isMap(parent) ? `{ ${entry} }` : `[${entry}]`);
}

function replace(text: string, item: unknown, written: string): string {
  if (!isPair(item)) return splice(text, startOf(item), endOf(text, item), written);
  const { key, value } = item;
  const staysInPlace = isCollection(value) ? value.flow : !isBlank(value);
  return staysInPlace
    ? splice(text, startOf(value), endOf(text, value), written)
    : splice(text, endOf(text, key), endOf(text, item), `: ${written}`);
}

function append(text: string, parent: Collection, entry: string): string {
  const end = endOf(text, parent.items.at(-1));
  if (parent.flow) return splice(text, end, end, `, ${entry}`);
  const indent = " ".repeat(columnOf(text, startOf(isMap(parent) ? parent.items[0] : parent)));
  return splice(text, lineEnd(text, end), lineEnd(text, end), `\n${indent}${isMap(parent) ? "" : "- "}${entry}`);
}

function remove(text: string, parent: Collection, item: unknown): string {
  const items: unknown[] = parent.items;
  const [previous, next] = [items[items.indexOf(item) - 1], items[items.indexOf(item) + 1]];
  const [start, end] = [startOf(item), endOf(text, item)];
  const lineStart = start - columnOf(text, start);
  const sharesLine = parent.flow || (isMap(parent) && text.slice(lineStart, start).trim() !== "");
  if (!sharesLine) return splice(text, lineStart, lineEnd(text, end) + 1, "");
  if (next !== undefined) return splice(text, start, startOf(next), "");
  return splice(text, previous === undefined ? start : endOf(text, previous), end, "");
}

function itemOf(parent: unknown, key: string | number | undefined): unknown {
  if (isMap(parent)) return parent.items.find((pair) => String(pair.key) === String(key));
  return isCollection(parent) ? parent.items[Number(key)] : undefined;
}

function isBlank(node: unknown): boolean {
  return !isNode(node) || node.range?.[0] === node.range?.[1];
}

function startOf(item: unknown): number {
  const node = isPair(item) ? item.key : item;
  return (isNode(node) && node.range?.[0]) || 0;
}

/** Where the content ends, before any comment or blank line. */
function endOf(text: string, item: unknown): number {
  if (isPair(item)) {
    if (!isBlank(item.value)) return endOf(text, item.value);
    const keyEnd = endOf(text, item.key);
    return keyEnd + (/^ *:/.exec(text.slice(keyEnd))?.[0].length ?? 0);
  }
  if (isCollection(item) && !item.flow) return endOf(text, item.items.at(-1));
  return text.slice(0, isNode(item) ? item.range?.[1] : 0).trimEnd().length;
}

function columnOf(text: string, offset: number): number {
  return offset - text.slice(0, offset).lastIndexOf("\n") - 1;
}

function lineEnd(text: string, offset: number): number {
  return `${text}\n`.indexOf("\n", offset);
}

function splice(text: string, start: number, end: number, inserted: string): string {
  return text.slice(0, start) + inserted + text.slice(end);
}

/** A value on one line, in a spelling that is sound both in a block and between brackets. */
export function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (isRecord(value)) {
    const entries = Object.entries(value).map(([key, each]) => `${inline(key)}: ${inline(each)}`);
    return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
  }
  const isPlain = typeof value === "string" && !/[,[\]{}\n]/.test(value) && stringify(value) === `${value}\n`;
  return isPlain ? value : JSON.stringify(value);
}

import { attempt, Problem } from "../../../base/problem.ts";
import { quote } from "../../../base/words.ts";
import { withoutTrailing } from "../../abap/decimal.ts";
import { toBytes, toInt8 } from "../../abap/scalars.ts";
import type { AbapRecord, AbapType, AbapValue, ScalarType } from "../../abap/types.ts";
import { at, ValueError } from "../../abap/value-error.ts";
import { initialValue, normaliser, withInitialValues } from "../../abap/values.ts";
import { Damaged, LIMITS } from "./damage.ts";
import { bounded } from "./layout.ts";
import { stampOf, ticksOf } from "./utclong.ts";

// What has no fixed width travels as elements and text. It only looks like XML: control characters and line ends pass
// unchanged, which an XML parser would refuse or rewrite.

export interface Element {
  name: string;
  text: string;
  children: Element[];
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Strings travel as UTF-8 that ends at a zero byte, so anything else would arrive changed. */
export function checkString(text: string): string {
  if (/[\0\p{Cs}]/u.test(text)) throw new ValueError("RFC cannot carry a NUL or half a surrogate pair in this text.");
  return text;
}

export function writeXml(name: string, type: AbapType, value: unknown): string {
  return element(name, type, withInitialValues(type, normaliser(type)(value)));
}

function element(name: string, type: AbapType, value: AbapValue | undefined): string {
  const tag = name.replaceAll("/", "_-");
  return `<${tag}>${content(type, value)}</${tag}>`;
}

function content(type: AbapType, value: AbapValue | undefined): string {
  switch (type.kind) {
    case "table":
      return (value as AbapValue[]).map((row, index) => at(index, () => element("item", type.row, row))).join("");
    case "structure":
      return type.fields
        .map(({ name, type }) => at(name, () => element(name, type, (value as AbapRecord)[name])))
        .join("");
    case "bytes":
    case "xstring":
      return Buffer.from(toBytes(value)).toString("base64");
    case "date":
      return String(value ?? "0000-00-00");
    case "utclong":
      return String(ticksOf(value as string | null));
    case "float":
      return Number(value)
        .toExponential(16)
        .replace(/e(.)(\d+)/, (_, sign, digits) => `E${sign}${digits.padStart(2, "0")}`);
    default:
      return checkString(String(value)).replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  }
}

export function parseXml(xml: string, onElement: () => void): Element {
  if (xml.startsWith("BXML")) throw new Damaged("A parameter came as binary XML. Choose the classic serializer.");
  const top: Element = { name: "", text: "", children: [] };
  const open = [top];
  const token = /<(\/?)([^<>\s/]+)\s*(\/?)>|[^<]+/y;
  while (token.lastIndex < xml.length) {
    const start = token.lastIndex;
    const [text, closes, tag, isEmpty] = token.exec(xml) ?? [];
    const parent = open.at(-1) ?? top;
    const name = tag?.replaceAll("_-", "/");
    if (text === undefined || (closes && name !== parent.name) || open.length > LIMITS.nesting * 2)
      throw new Damaged(`A parameter's XML is faulty at ${quote(xml.slice(start, start + 40))}.`);
    if (name === undefined) parent.text = resolveReferences(text);
    else if (closes) open.pop();
    else {
      onElement();
      const child = { name, text: "", children: [] };
      parent.children.push(child);
      if (!isEmpty) open.push(child);
    }
  }
  const [root] = top.children;
  if (!root || open.length > 1) throw new Damaged("A parameter's XML is cut off.");
  return root;
}

function resolveReferences(text: string): string {
  return text.replace(/&(?:#(\d{1,32}|x[\da-fA-F]{1,32});|(amp|lt|gt|quot|apos);)?/g, (all, number, name) => {
    const code = Number(`0${number}`);
    if (name === undefined && !(code <= 0x10ffff)) throw new Damaged(`A parameter's XML holds a stray ${quote(all)}.`);
    return ENTITIES[name] ?? String.fromCodePoint(code);
  });
}

export function readXml(type: AbapType, { name, text, children }: Element): AbapValue {
  if (type.kind === "table") return bounded(children, type.row).map((row) => readXml(type.row, row));
  if (type.kind === "structure") {
    const given = new Map(children.map((child) => [child.name, child]));
    return Object.fromEntries(
      type.fields.map(({ name, type }) => {
        const child = given.get(name);
        return [name, child ? readXml(type, child) : initialValue(type)];
      }),
    );
  }
  const value = attempt(() => readScalar(type, text));
  if (value instanceof Problem) throw new Damaged(`${name}: ${value.message}`);
  return value;
}

function readScalar(type: ScalarType, text: string): AbapValue {
  if (type.kind === "utclong") return stampOf(BigInt(toInt8(text)));
  if (!["char", "numc", "date", "time"].includes(type.kind)) return normaliser(type)(text);
  // ABAP lets any characters into these.
  const value = attempt(() => normaliser(type)(text));
  return value instanceof Problem ? withoutTrailing(" ", text) : value;
}

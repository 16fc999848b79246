import type { LogMessage } from "../../api/hub.ts";
import { own } from "../../base/collections.ts";
import { messageOf } from "../../base/problem.ts";
import { fillPattern, namesInPattern } from "../../model/pattern.ts";
import { storableText } from "../../store/session.ts";
import type { InterfaceDefinition, MultiIndex, QueueRule } from "../definitions.ts";
import type { IndexValues } from "../handlers.ts";
import { hubMessage } from "../log.ts";
import { exactValue, type Payload } from "./parse.ts";

export const MAX_QUEUE_KEY_LENGTH = 40;
const MAX_INDEXED_LENGTH = 200;

export type Fields = Record<string, string>;

/** Where a message wants to stand. Without `sequence`, at the end. */
export interface Placement {
  key: string;
  sequence: number | undefined;
}

export interface Indexed {
  fields: Fields;
  /** The rows of its multi-index tables. */
  lines: Fields[];
  /** Empty when a fault keeps any of them from being known. */
  placements: Placement[];
  faults: LogMessage[];
}

/** SAP's ALPHA conversion: 0000004711 and 4711 are the same number. Anything but digits stays as it is. */
function withoutLeadingZeros(value: string): string {
  return /^\d+$/.test(value) ? value.replace(/^0+(?=\d)/, "") : value;
}

/** The form in which an index value is stored and searched. */
export function searchForm(value: string): string {
  return storableText(withoutLeadingZeros(value.trim()).toLowerCase().slice(0, MAX_INDEXED_LENGTH));
}

export function indexPayload(definition: InterfaceDefinition, payload: Payload): Indexed {
  const faults = (definition.checkSchema?.(payload.value) ?? []).map((text) => hubMessage("E", "schema", text));
  const indexed: Indexed = { fields: {}, lines: [], placements: [], faults };
  try {
    indexed.fields = mapFields(definition, payload, faults);
    indexed.lines = definition.multiIndexes.flatMap((table) => mapLines(table, payload));
  } catch (error) {
    faults.push(hubMessage("E", "indexField", `An index mapper failed: ${messageOf(error)}`));
    return indexed;
  }

  const isKnown = (name: string): boolean =>
    definition.index.some((field) => field.name === name && field.optional) || name in indexed.fields;
  if (!definition.queues.every(({ key }) => typeof key !== "string" || namesInPattern(key).every(isKnown)))
    return indexed;
  const earlierFaults = faults.length;
  const placements = definition.queues.map((rule) => place(rule, indexed.fields, faults));
  // Two rules may give the same key, and a message must not wait behind itself.
  if (faults.length === earlierFaults)
    indexed.placements = [...new Map(placements.map((each) => [each.key, each])).values()];
  return indexed;
}

function mapFields({ index, indexMapper }: InterfaceDefinition, payload: Payload, faults: LogMessage[]): Fields {
  const mapped = toFields(indexMapper?.(payload.value) ?? {});
  const exact = exactValue(payload);
  const fields: Fields = {};
  for (const { name, path, optional } of index) {
    const value = own(mapped, name) ?? path?.readText(exact);
    if (value !== undefined) fields[name] = value;
    else if (!optional) {
      const place = path ? `The payload has no single value at ${path.text}` : "The index mapper gave no value";
      faults.push(hubMessage("E", "indexField", `${place} for the index field "${name}".`));
    }
  }
  return fields;
}

/** Every field of a multi-index table is optional. */
function mapLines({ base, fields, mapper }: MultiIndex, payload: Payload): Fields[] {
  if (mapper) return mapper(payload.value).map(toFields);
  const rows = base?.read(exactValue(payload));
  if (!Array.isArray(rows)) return [];
  return rows.map((row) => toFields(Object.fromEntries(fields.map(({ name, path }) => [name, path?.readText(row)]))));
}

function toFields(values: IndexValues): Fields {
  const present = Object.entries(values).filter(([, value]) => value !== undefined && value !== null);
  return Object.fromEntries(present.map(([name, value]) => [name, String(value)]));
}

function place(rule: QueueRule, fields: Fields, faults: LogMessage[]): Placement {
  const convert = rule.keepZeros ? (value: string): string => value : withoutLeadingZeros;
  const textOf = (name: string): string => convert((own(fields, name) ?? "").trim());
  const key = storableText(typeof rule.key === "string" ? fillPattern(rule.key, textOf) : rule.key(fields));
  if (key === "" || [...key].length > MAX_QUEUE_KEY_LENGTH) {
    const text = `The queue key "${key}" must have 1 to ${MAX_QUEUE_KEY_LENGTH} characters.`;
    faults.push(hubMessage("E", "queueKey", text));
  }
  if (rule.sequence === undefined) return { key, sequence: undefined };

  const given = (own(fields, rule.sequence) ?? "").trim();
  const sequence = /^\d+$/.test(given) ? Number(given) : 0;
  if (sequence < 1 || !Number.isSafeInteger(sequence)) {
    faults.push(hubMessage("E", "sequence", `"${rule.sequence}" must be a whole number from 1, but is "${given}".`));
  }
  return { key, sequence };
}

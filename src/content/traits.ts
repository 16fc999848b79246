import { own } from "../base/collections.ts";
import { attempt, Problem } from "../base/problem.ts";
import { unknownName } from "../base/suggest.ts";
import { quote } from "../base/words.ts";
import type { PropertyDefinition, PropertyType, Value } from "../model/definition.ts";
import { toValue } from "../model/values.ts";

export const TRAIT_TYPES = ["string", "boolean", "integer", "double", "date", "datetime"] as const;
export type TraitType = (typeof TRAIT_TYPES)[number];

/** A value that one object has and its class does not declare, so it carries its own type. */
export interface Trait {
  readonly type: TraitType;
  readonly value: Value;
}

export type Traits = Readonly<Record<string, Trait>>;

/** Null deletes a trait. */
export type TraitChanges = Record<string, Trait | null>;

/** An object travels whole with each change, so traits must stay few. */
export const MAX_TRAITS = 500;

const TRAIT_NAME = /^(?!\s|__proto__$)[^\p{Cc}\p{Cs}]{1,100}(?<!\s)$/u;

/** The property types that traits lack are all stored as text. */
export function asTraitType(type: PropertyType): TraitType {
  return TRAIT_TYPES.find((each) => each === type) ?? "string";
}

/** A trait described as a property, for the rules, readers and editors that take one. */
export function traitDefinition(name: string, type: TraitType): PropertyDefinition {
  if (!TRAIT_NAME.test(name)) {
    throw new Problem(
      "invalid_value",
      `${quote(name)} cannot name a trait. Use 1 to 100 characters on one line, with no space at either end.`,
    );
  }
  return { name, type, label: name };
}

/** The stored form of `input`, or null when it is empty. */
export function toTrait(name: string, type: unknown, input: unknown): Trait | null {
  const known = TRAIT_TYPES.find((each) => each === type);
  if (!known) throw new Problem("invalid_value", unknownName("trait type", String(type), TRAIT_TYPES));
  const value = toValue(traitDefinition(name, known), input);
  return value === null ? null : { type: known, value };
}

/** A trait keeps its type while the new value fits it. Otherwise the value decides. */
export function traitTypeFor(input: unknown, current: Trait | undefined): TraitType {
  if (current && !(attempt(() => toTrait("trait", current.type, input)) instanceof Problem)) return current.type;
  if (input instanceof Date) return "datetime";
  if (typeof input === "number") return "double";
  return typeof input === "boolean" ? "boolean" : "string";
}

/** Undefined when none is left. */
export function applyTraits(before: Traits | undefined, changes: TraitChanges): Traits | undefined {
  const entries = Object.entries({ ...before, ...changes }).filter((each): each is [string, Trait] => each[1] !== null);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** The changes that differ from what is there. Undefined when none does. */
export function traitEffect(before: Traits | undefined, changes: TraitChanges | undefined): TraitChanges | undefined {
  const entries = Object.entries(changes ?? {}).filter(([name, trait]) => {
    const current = own(before, name);
    return current?.type !== trait?.type || current?.value !== trait?.value;
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function traitValues(traits: Traits = {}): Record<string, Value> {
  return Object.fromEntries(Object.entries(traits).map(([name, { value }]) => [name, value]));
}

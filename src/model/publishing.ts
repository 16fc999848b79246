import type { Value } from "./definition.ts";
import type { QueryDefinition } from "./finding.ts";

/** From least to most. */
export const RIGHTS = ["none", "read", "write"] as const;
export type Right = (typeof RIGHTS)[number];

export function leastOf(a: Right, b: Right): Right {
  return RIGHTS.indexOf(a) < RIGHTS.indexOf(b) ? a : b;
}

/** In a condition, these stand for the user's name and for any of their groups. */
export const THE_USER = "$user";
export const THEIR_GROUPS = "$groups";

/** The objects of a class or classification, each of whose named properties has one of the values given. */
export interface Selector {
  class: string;
  where?: Record<string, (Value | null)[]> | undefined;
}

/** What a context publishes of one class. What is absent is not restricted. */
export interface ClassScope {
  properties?: string[] | undefined;
  classifications?: string[] | undefined;
  write?: string[] | boolean | undefined;
  create?: boolean | undefined;
  delete?: boolean | undefined;
  children?: string[] | undefined;
  traits?: Right | undefined;
}

export interface ContextDefinition {
  name: string;
  groups: string[];
  users?: string[] | undefined;
  label?: string | undefined;
  application?: string | undefined;
  /** With these, a device gets only what they reach, the infrastructure and the queries' results. */
  views?: string[] | undefined;
  classes?: Record<string, ClassScope> | undefined;
  infrastructure?: Selector[] | undefined;
  queries?: QueryDefinition[] | undefined;
  /** With this, a device holds only the top of the plant, these branches, and those that its user chooses. */
  branches?: Selector[] | undefined;
}

export interface RightsRule extends Selector {
  right: Right;
  /** With neither, it is for everyone but administrators. */
  groups?: string[] | undefined;
  users?: string[] | undefined;
  /** With these it decides about them alone, and not about the object. */
  properties?: string[] | undefined;
}

/** The selectors whose results a device has whatever else it holds. */
export function standingSelectors({ infrastructure = [], queries = [] }: ContextDefinition): Selector[] {
  return [...infrastructure, ...queries];
}

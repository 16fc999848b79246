import { getOrCreate, own } from "../base/collections.ts";
import { NOT_APPLICABLE, type PropertyDefinition } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { type ClassScope, type ContextDefinition, leastOf, type Right, type RightsRule } from "../model/publishing.ts";
import { namesUsedBy, structuralProperties } from "../model/structure.ts";
import type { ContentObject } from "./objects.ts";
import { selects } from "./selectors.ts";

/** What one user's rules and their context's class scopes allow, each object taken by itself. */
export class Rights {
  readonly #published = new Map<string, Set<string>>();

  constructor(
    private readonly model: Model,
    private readonly context: ContextDefinition | undefined,
    private readonly rules: RightsRule[],
  ) {}

  /** The nearest ancestor's scope, else a classification's. Undefined when the context leaves the class out. */
  scopeOf(className: string): ClassScope | undefined {
    const scopes = this.context?.classes;
    if (!scopes) return {};
    const kinds = [...this.model.class(className).lineage, ...Object.keys(scopes)];
    const nearest = kinds.find((kind) => Object.hasOwn(scopes, kind) && this.model.isA(className, kind));
    return nearest === undefined ? undefined : own(scopes, nearest);
  }

  /** By the rules alone, but for a class that the context leaves out. */
  ruledOn(object: ContentObject): Right {
    if (!this.scopeOf(object.class)) return "none";
    return this.rules.findLast((rule) => !rule.properties && selects(this.model, rule, object))?.right ?? "write";
  }

  /** The same for all objects on which the rules and scopes give the same. */
  kindOf(object: ContentObject): string {
    let kind = object.class;
    for (const rule of this.rules) if (rule.where) kind += selects(this.model, rule, object) ? "+" : "-";
    return kind;
  }

  /** Undefined when no rule names the property. */
  ruledOnProperty(object: ContentObject, property: PropertyDefinition): Right | undefined {
    const name = this.#governingName(object.class, property);
    return this.rules.findLast((rule) => rule.properties?.includes(name) && selects(this.model, rule, object))?.right;
  }

  /** A rule that names the property comes before all rules for the whole object, so that none of those can undo it. */
  onProperty(object: ContentObject, property: PropertyDefinition, onObject: Right): Right {
    return leastOf(this.ruledOnProperty(object, property) ?? onObject, this.scopedOn(object.class, property));
  }

  scopedOn(className: string, property: PropertyDefinition): Right {
    const { write = true } = this.scopeOf(className) ?? {};
    const name = this.#governingName(className, property);
    if (!getOrCreate(this.#published, className, () => this.#publishedIn(className)).has(name)) return "none";
    return write === true || (write !== false && write.includes(name)) ? "write" : "read";
  }

  /** The rights that the rules can give on a class's objects, or on one of their properties. */
  possibleOn(className: string, property?: PropertyDefinition): Right[] {
    const name = property && this.#governingName(className, property);
    const rules = this.rules.filter(
      (rule) => this.model.isA(className, rule.class) && (name ? rule.properties?.includes(name) : !rule.properties),
    );
    const last = rules.findLastIndex(({ where }) => !where);
    return last < 0 ? ["write", ...rules.map(({ right }) => right)] : rules.slice(last).map(({ right }) => right);
  }

  #publishedIn(className: string): Set<string> {
    const { properties, classifications } = this.scopeOf(className) ?? {};
    const structural = structuralProperties(this.model, className);
    const isListed = ({ name, classification }: PropertyDefinition): boolean =>
      classification !== undefined && classifications
        ? classifications.includes(classification)
        : (properties?.includes(name) ?? true);
    const published = this.model
      .class(className)
      .properties.filter((each) => isListed(each) || structural.includes(each.name));
    return new Set(published.flatMap((each) => [each.name, ...Object.values(namesUsedBy(each)).flat()]));
  }

  /** A part goes with its whole, and "not applicable" with the result that it stands in for. */
  #governingName(className: string, { name, part }: PropertyDefinition): string {
    const { work } = this.model.class(className);
    return part?.of ?? (name === NOT_APPLICABLE && work?.role === "task" ? (work.value ?? name) : name);
  }
}

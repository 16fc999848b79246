import { Problem } from "../base/problem.ts";
import { unknownName } from "../base/suggest.ts";
import type { BuiltIn } from "./classifications.ts";
import {
  ANY_CLASS,
  type ClassDefinition,
  type ModelDefinition,
  type Part,
  type PropertyDefinition,
  type ViewDefinition,
} from "./definition.ts";
import { ownerLink } from "./structure.ts";

/** Answers questions about a model definition. Asking for an unknown name is a problem that suggests a known one. */
export class Model {
  readonly #classes = new Map<string, ClassDefinition>();
  readonly #properties = new Map<string, Map<string, PropertyDefinition>>();
  readonly #links = new Map<string, string[]>();

  constructor(readonly definition: ModelDefinition) {
    for (const each of definition.classes) {
      this.#classes.set(each.name, each);
      this.#links.set(
        each.name,
        each.properties.filter(({ type }) => type === "link").map(({ name }) => name),
      );
      this.#properties.set(each.name, new Map(each.properties.map((property) => [property.name, property])));
    }
  }

  findClass(name: string): ClassDefinition | undefined {
    return this.#classes.get(name);
  }

  class(name: string): ClassDefinition {
    const found = this.#classes.get(name);
    if (!found) throw new Problem("not_found", unknownName("class", name, this.#classes.keys()));
    return found;
  }

  findProperty(className: string, name: string): PropertyDefinition | undefined {
    return this.#properties.get(className)?.get(name);
  }

  property(className: string, name: string): PropertyDefinition {
    const found = this.findProperty(className, name);
    if (found) return found;
    const known = this.class(className).properties.map((property) => property.name);
    throw new Problem("not_found", unknownName(`${className} property`, name, known));
  }

  view(name: string): ViewDefinition {
    const { views } = this.definition;
    const found = views.find((view) => view.name === name);
    if (found) return found;
    const known = views.map((view) => view.name);
    throw new Problem("not_found", unknownName("view", name, known));
  }

  linksOf(className: string): readonly string[] {
    return this.#links.get(this.class(className).name) ?? [];
  }

  partsOf(className: string, name: string): PropertyDefinition[] {
    return this.class(className).properties.filter(({ part }) => part?.of === name);
  }

  findPart(className: string, name: string, kind: Part["kind"]): PropertyDefinition | undefined {
    return this.partsOf(className, name).find(({ part }) => part?.kind === kind);
  }

  /** `kind` is a class, a classification or `ANY_CLASS`. */
  isA(className: string, kind: string): boolean {
    const found = this.#classes.get(className);
    return (
      found !== undefined &&
      (found.lineage.includes(kind) || kind === ANY_CLASS || !!found.classifications?.includes(kind))
    );
  }

  has(className: string, classification: BuiltIn): boolean {
    return this.#classes.get(className)?.classifications?.includes(classification) ?? false;
  }

  /** The classes with a built-in classification that objects can be made of. */
  classesWith(classification: BuiltIn): ClassDefinition[] {
    return this.definition.classes.filter(({ name, abstract }) => !abstract && this.has(name, classification));
  }

  /** The names of all classes that are of this kind. */
  family(kind: string): string[] {
    const family = [...this.#classes.keys()].filter((name) => this.isA(name, kind));
    return family.length > 0 ? family : [this.class(kind).name];
  }

  /** Whether a view or ownership hangs objects by this link. Such a link must not run in a circle. */
  isHierarchyLink(className: string, property: string): boolean {
    return (
      ownerLink(this, className) === property ||
      this.definition.views.some(({ items }) =>
        items.some((item) => item.kind === "link" && item.property === property && this.isA(className, item.class)),
      )
    );
  }
}

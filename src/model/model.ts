import { Problem } from "../base/problem.ts";
import { unknownName } from "../base/suggest.ts";
import type { ClassDefinition, ModelDefinition, PropertyDefinition, ViewDefinition } from "./definition.ts";

/** Answers questions about a model definition. Asking for an unknown name is a problem that suggests a known one. */
export class Model {
  readonly #classes = new Map<string, ClassDefinition>();
  readonly #properties = new Map<string, Map<string, PropertyDefinition>>();

  constructor(readonly definition: ModelDefinition) {
    for (const each of definition.classes) {
      this.#classes.set(each.name, each);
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

  isA(className: string, ancestor: string): boolean {
    return this.#classes.get(className)?.lineage.includes(ancestor) ?? false;
  }

  /** The names of a class and of all that extend it. */
  family(className: string): string[] {
    const { name } = this.class(className);
    return this.definition.classes.filter(({ lineage }) => lineage.includes(name)).map((each) => each.name);
  }

  /** Whether a view hangs objects by this link. Such a link must not run in a circle. */
  isHierarchyLink(className: string, property: string): boolean {
    return this.definition.views.some(({ items }) =>
      items.some((item) => item.kind === "link" && item.property === property && this.isA(className, item.class)),
    );
  }
}

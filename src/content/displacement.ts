import { FROM, TO, type ViewItem } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { comparedProperties, placingSelectors, waysDown } from "../model/structure.ts";
import { type ContentObject, linkOf } from "./objects.ts";

/** Tells which writes can move objects into or out of what some user gets, or change their rights on them. */
export class Displacement {
  /** The ways along which that passes down. */
  readonly items: ViewItem[];
  readonly #selectors;

  /** Undefined for a model in which every user gets everything, whatever is written. */
  static in(model: Model): Displacement | undefined {
    const { contexts, rights = [] } = model.definition;
    const isScoped = rights.length > 0 || contexts.some(({ views, classes, branches }) => views || classes || branches);
    return isScoped ? new Displacement(model) : undefined;
  }

  private constructor(private readonly model: Model) {
    const { views, contexts, rights = [] } = model.definition;
    const bounds = (name: string): boolean =>
      contexts.some((context) => context.views?.includes(name) ?? context.branches);
    this.items = waysDown(
      model,
      views.filter(({ name }) => bounds(name)),
    );
    this.#selectors = [...placingSelectors(model), ...rights];
  }

  /** The tops of the branches that a write displaces. A new object was nowhere before, and a deleted one is nowhere now. */
  topsOf(before: ContentObject | undefined, after: ContentObject | undefined): string[] {
    const { model } = this;
    const object = after ?? before;
    if (!object) return [];
    const differs = (name: string): boolean => before?.values[name] !== after?.values[name];
    const targets = (name: string): string[] => [before, after].flatMap((each) => (each && linkOf(each, name)) ?? []);
    const itself = before && after ? [object.id] : [];
    const endsDiffer = !!model.class(object.class).relation && (differs(FROM) || differs(TO));

    const byItems = this.items.flatMap((item) => {
      if (!model.isA(object.class, item.class)) return [];
      if (item.kind === "relation") return endsDiffer ? targets(item.reverse ? FROM : TO) : [];
      return differs(item.property) ? (item.reverse ? targets(item.property) : itself) : [];
    });
    return endsDiffer || comparedProperties(model, this.#selectors, object.class).some(differs)
      ? [...itself, ...byItems]
      : byItems;
  }
}

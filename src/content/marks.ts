import { FROM, type Value, type ViewDefinition } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { type Selector, standingSelectors, THE_USER, THEIR_GROUPS } from "../model/publishing.ts";
import type { Access } from "./access.ts";
import type { Graph } from "./graph.ts";
import { closure, neighbours, targetOf } from "./neighbours.ts";
import type { ContentObject } from "./objects.ts";
import { type Chosen, linksUp } from "./reach.ts";
import { forUser, selects } from "./selectors.ts";

const ROOT = "root";

/** The objects of a class that have none of these properties. */
export interface Sieve {
  class: string;
  lacking: string[];
}

/** A selector with its condition on the user, if it has one, taken out. */
interface Sorter {
  name: string;
  selector: Selector;
  common: Selector;
  personal: string | undefined;
}

/**
 * Words for why a device of one context could hold an object. An object's marks are the same for every user, so they
 * can be worked out once. A device holds no object that bears none of the marks it wants; `Reach` decides on the rest.
 */
export class Marks {
  readonly #model: Model;
  readonly #views: ViewDefinition[];
  readonly #ofBranches: Sorter[];
  readonly #all: Sorter[];

  constructor(private readonly access: Access) {
    const { model } = access;
    const context = model.definition.contexts.find(({ name }) => name === access.context?.name);
    this.#model = model;
    this.#views = access.views.map(({ name }) => model.view(name));
    const branches = context?.branches ?? [];
    const selected = this.#views.flatMap((view) => view.selected ?? []);
    this.#all = [...branches, ...selected, ...(context ? standingSelectors(context) : [])].map(toSorter);
    this.#ofBranches = this.#all.slice(0, branches.length);
  }

  /** Every object that bears a mark `asTop` passes one of these. */
  get sieves(): Sieve[] {
    const model = this.#model;
    return [
      ...this.#all.flatMap(({ selector }) => sievesOf(model, selector)),
      ...this.#views.flatMap((view) => rootSieves(model, view)),
    ];
  }

  /** Why a walk could start at it. These depend on no other object. */
  asTop(object: ContentObject): string[] {
    const model = this.#model;
    const mayBeRoot = this.#views.some(
      (view) =>
        view.roots.some((kind) => model.isA(object.class, kind)) &&
        !linksUp(model, view, object.class).some((name) => name in object.values),
    );
    return [...(mayBeRoot ? [ROOT] : []), ...this.#sorted(this.#all, object)];
  }

  /** It follows `Reach.placed` and `Reach.held`, clause by clause. */
  in(graph: Graph): (object: ContentObject) => string[] {
    const reach = this.access.reachIn(graph);
    const { items, ownership } = reach;
    const subjectItems = reach.subjectItems();
    const asBranch = (object: ContentObject): string[] => this.#sorted(this.#ofBranches, object);
    const asListed = (object: ContentObject): string[] => [
      `at ${object.id}`,
      ...this.asTop(object),
      ...neighbours(graph, items, object, "up").map(({ id }) => `under ${id}`),
      ...neighbours(graph, subjectItems, object, "down").flatMap(asBranch),
    ];
    return (given) => {
      const object = graph.model.class(given.class).relation ? targetOf(graph, given, FROM) : given;
      if (!object) return [];
      const above = [...closure(graph, items, [object], "up")];
      if (!this.access.context?.branches) return above.flatMap((each) => this.asTop(each));
      return [
        ...above.flatMap((each) => [`in ${each.id}`, ...asBranch(each)]),
        ...[...closure(graph, ownership, [object], "up")].flatMap(asListed),
      ];
    };
  }

  /** Those that this user wants whatever they have chosen. */
  get wantedTops(): string[] {
    const wanted = this.#all.flatMap(({ name, selector, personal }) =>
      personal === undefined
        ? name
        : (forUser(selector, this.access.principal).where?.[personal] ?? []).map((value) => markOf(name, value)),
    );
    return [ROOT, ...wanted];
  }

  /** `ways` are the chosen objects with all their ancestors. */
  wanted({ branches, levels }: Chosen, ways: Iterable<ContentObject>): string[] {
    return [
      ...this.wantedTops,
      ...branches.map((id) => `in ${id}`),
      ...levels.map((id) => `under ${id}`),
      ...[...ways].map(({ id }) => `at ${id}`),
    ];
  }

  #sorted(sorters: Sorter[], object: ContentObject): string[] {
    return sorters
      .filter(({ common }) => selects(this.#model, common, object))
      .map(({ name, personal }) => (personal === undefined ? name : markOf(name, object.values[personal] ?? null)));
  }
}

/** Every root of the view passes one of these. */
export function rootSieves(model: Model, view: ViewDefinition): Sieve[] {
  const classes = view.roots.flatMap((kind) => model.family(kind));
  return [
    ...classes.map((name) => ({ class: name, lacking: linksUp(model, view, name) })),
    ...(view.selected ?? []).flatMap((selector) => sievesOf(model, selector)),
  ];
}

function sievesOf(model: Model, selector: Selector): Sieve[] {
  return model.family(selector.class).map((name) => ({ class: name, lacking: [] }));
}

function toSorter(selector: Selector, position: number): Sorter {
  const conditions = Object.entries(selector.where ?? {});
  const isPersonal = ([, values]: (typeof conditions)[number]): boolean =>
    values.includes(THE_USER) || values.includes(THEIR_GROUPS);
  return {
    name: `selector ${position}`,
    selector,
    common: { class: selector.class, where: Object.fromEntries(conditions.filter((each) => !isPersonal(each))) },
    personal: conditions.find(isPersonal)?.[0],
  };
}

function markOf(name: string, value: Value | null): string {
  return `${name} ${String(value).toLowerCase()}`;
}

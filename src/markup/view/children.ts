import { own } from "../../base/collections.ts";
import { filterTest } from "../../content/find/filters.ts";
import { Items } from "../../content/items.ts";
import type { ContentObject } from "../../content/objects.ts";
import type { Datum } from "../../expression/datum.ts";
import { textOf, truthOf } from "../run/format.ts";
import type { App } from "./app.ts";
import { CRITERION, type Criterion } from "./criterion.ts";
import type { OfObject } from "./property.ts";
import { type Collection, command, LIST, PAIRS, selfOf, type ViewShape, viewOf } from "./view-model.ts";
import type { Views } from "./views.ts";

const CLEAR = "ClearPropertyFilters";

/** What is typed takes effect only when the list is reloaded. */
interface Filters {
  typed?: Record<string, Criterion>;
  applied?: Record<string, Criterion>;
}

type Test = (child: ContentObject) => boolean;

const keyOf = ({ id }: ContentObject): string => `property filters ${id}`;

function filtersOf({ sessionMemory }: App, object: ContentObject): Filters {
  return sessionMemory.get<Filters>(keyOf(object)) ?? {};
}

function withCriteria(before: Filters["typed"], given: [string, Datum][]): Record<string, Criterion> {
  const added = given.map(([name, value]) => [name, selfOf(CRITERION, value) ?? { value: textOf(value) }] as const);
  return Object.fromEntries(
    Object.entries({ ...before, ...Object.fromEntries(added) }).filter(([, { value }]) => value !== ""),
  );
}

function apply({ views: { app }, object }: OfObject, criteria: Filters["typed"] = {}): void {
  app.sessionMemory.set(
    keyOf(object),
    Object.keys(criteria).length > 0 ? { typed: criteria, applied: criteria } : undefined,
  );
}

export function reloadCommand(self: OfObject): Datum {
  return command(() => apply(self, filtersOf(self.views.app, self.object).typed));
}

/** Undefined when no filter is in effect on this object's children. */
export function childTest(views: Views, parent: ContentObject): Test | undefined {
  const applied = Object.entries(filtersOf(views.app, parent).applied ?? {});
  return applied.length > 0
    ? views.once(`test ${JSON.stringify(applied)}`, () => testOf(views.app, applied))
    : undefined;
}

function testOf(app: App, applied: [string, Criterion][]): Test {
  const items = new Items(app.model, app.graph.get, app.display.voice);
  const tests = applied.map(([name, { value, compare }]) => {
    const input = { name, label: name, as: "text" as const, properties: [name], compare };
    const test = filterTest(items, { name, label: name, of: "children", inputs: [input] }, { [name]: value });
    // A picker may give a link's id or a choice's value, which no display value holds.
    return (object: ContentObject) =>
      (!compare && String(own(object.values, name) ?? "") === value) || test({ object });
  });
  return (child) => tests.every((test) => test(child));
}

function children({ views, object }: OfObject): Collection<ContentObject> {
  const { app } = views;
  if (!app.device.covers(object.id)) app.wantLevel(object.id);
  const key = `children ${object.id} ${JSON.stringify(filtersOf(app, object).applied)}`;
  const entries = views.once(key, () => {
    const [all, test] = [views.childrenOf(object), childTest(views, object)];
    return test ? all.filter(test) : all;
  });
  return { entries, wrap: views.object };
}

export const FILTERS: ViewShape<OfObject> = {
  kind: "the filters of the children",
  members: { Count: ({ views, object }) => Object.keys(filtersOf(views.app, object).typed ?? {}).length },
  index({ views, object }, key) {
    const criterion = own(filtersOf(views.app, object).typed, String(key));
    return criterion ? viewOf(CRITERION, criterion) : null;
  },
  setIndex({ views: { app }, object }, name, value) {
    const filters = filtersOf(app, object);
    app.sessionMemory.set(keyOf(object), { ...filters, typed: withCriteria(filters.typed, [[name, value]]) });
  },
  keys: ({ views, object }) => Object.keys(filtersOf(views.app, object).typed ?? {}),
};

export const CHILDREN: ViewShape<OfObject> = {
  kind: "an object's children",
  members: {
    Items: (self) => viewOf<Collection>(LIST, children(self)),
    Count: (self) => children(self).entries.length,
    IsLoaded: ({ views, object }) => views.app.device.covers(object.id),
    Filters: (self) => viewOf(FILTERS, self),
    IsFiltered: ({ views, object }) => Object.keys(filtersOf(views.app, object).applied ?? {}).length > 0,
    ReloadChildListCommand: reloadCommand,
    ClearPropertyFiltersCommand: (self) => command(() => apply(self)),
    UpdatePropertyFiltersCommand: (self) =>
      command((parameter) => {
        const pairs = selfOf(PAIRS, parameter) ?? new Map<string, Datum>();
        const kept = truthOf(pairs.get(CLEAR)) ? {} : filtersOf(self.views.app, self.object).typed;
        apply(
          self,
          withCriteria(
            kept,
            [...pairs].filter(([name]) => name !== CLEAR),
          ),
        );
      }),
  },
  collection: children,
};

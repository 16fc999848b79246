import { own } from "../../base/collections.ts";
import { isShown } from "../../content/conditions.ts";
import { mayRead } from "../../content/objects.ts";
import type { Datum, Plain } from "../../expression/datum.ts";
import type { PropertyDefinition } from "../../model/definition.ts";
import { plainOf } from "../run/format.ts";
import { type OfObject, PROPERTY, TRAIT } from "./property.ts";
import { type Collection, itemAt, LIST, type ViewShape, viewOf } from "./view-model.ts";
import { mayEdit, mayEditTraits, writeValue } from "./writing.ts";

type Test = (self: OfObject, property: PropertyDefinition) => boolean;

export function propertyView(self: OfObject, key: Plain, isWanted?: Test): Datum {
  const { views, object } = self;
  const property = views.app.model.findProperty(object.class, String(key));
  const isThere =
    property && mayRead(object, property.part?.of ?? property.name) && isWanted?.(self, property) !== false;
  return isThere ? viewOf(PROPERTY, { views, object, property }) : null;
}

function traitView({ views, object }: OfObject, key: Plain): Datum {
  return own(object.traits, String(key)) ? viewOf(TRAIT, { views, object, name: String(key) }) : null;
}

/** The trait of that name, else the property, else null. */
export function accessor(self: OfObject, key: Plain): Datum {
  return traitView(self, key) ?? propertyView(self, key);
}

const traitNames = ({ object }: OfObject): string[] => Object.keys(object.traits ?? {}).sort();

function propertyNames(self: OfObject, isWanted?: Test): string[] {
  const { properties } = self.views.app.model.class(self.object.class);
  return properties.filter(({ name, part }) => !part && propertyView(self, name, isWanted)).map(({ name }) => name);
}

/** A list whose items also answer to their names, without the list being made. */
function named(
  kind: string,
  keys: (self: OfObject) => string[],
  find: (self: OfObject, key: Plain) => Datum,
): ViewShape<OfObject> {
  const collection = (self: OfObject): Collection => ({
    entries: keys(self).map((id) => ({ id })),
    wrap: ({ id }) => find(self, id),
  });
  return {
    kind,
    members: { Count: (self) => keys(self).length, Items: (self) => viewOf(LIST, collection(self)) },
    index: (self, key) => find(self, key) ?? (/^\d+$/.test(String(key)) ? itemAt(collection(self), Number(key)) : null),
    keys,
    collection,
  };
}

function properties(isWanted?: Test): ViewShape<OfObject> {
  return named(
    "a list of properties",
    (self) => propertyNames(self, isWanted),
    (self, key) => propertyView(self, key, isWanted),
  );
}

const isVisible: Test = ({ views, object }, property) => !property.hidden && isShown(views.app.graph, object, property);

const isImportant: Test = (self, property) =>
  (property.priority ?? 0) > (self.views.app.device.profile?.priorityThreshold ?? 0) && isVisible(self, property);

export const ALL_ITEMS = properties();

const COLLECTIONS = {
  AllItems: ALL_ITEMS,
  VisibleItems: properties(isVisible),
  EditableItems: properties((self, each) => isVisible(self, each) && mayEdit(self.views.app, self.object, each)),
  ImportantItems: properties(isImportant),
  ImportantLiveItems: properties((self, each) => each.type === "live" && isImportant(self, each)),
};

export const PROPERTIES: ViewShape<OfObject> = {
  ...ALL_ITEMS,
  members: {
    ...ALL_ITEMS.members,
    ...Object.fromEntries(
      Object.entries(COLLECTIONS).map(([name, shape]) => [name, (self: OfObject) => viewOf(shape, self)]),
    ),
  },
};

export const TRAITS = named("an object's traits", traitNames, traitView);

const allNames = (self: OfObject): string[] => [...new Set([...propertyNames(self), ...traitNames(self)])];

export const VALUE_ACCESSORS = named("an object's traits and properties", allNames, accessor);

export const VALUES: ViewShape<OfObject> = {
  kind: "an object's values",
  index: (self, key) => plainOf(accessor(self, key)),
  setIndex: ({ views, object }, name, value) => writeValue(views.app, object, name, value),
  keys: allNames,
  isStored: () => true,
  isRefused({ views: { app }, object }, name) {
    const property = own(object.traits, name) ? undefined : app.model.findProperty(object.class, name);
    return !(property ? mayEdit(app, object, property) : mayEditTraits(app, object));
  },
};

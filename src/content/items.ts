import { own } from "../base/collections.ts";
import { toText } from "../expression/conversions.ts";
import { type Datum, host, Moment, type Plain, type Shape } from "../expression/datum.ts";
import { Expression, type Scope } from "../expression/expression.ts";
import type { ContentMember } from "../expression/vocabulary.ts";
import type { ClassDefinition, PropertyDefinition, PropertyType, Value } from "../model/definition.ts";
import type { OBJECT_NAMES } from "../model/finding.ts";
import type { Model } from "../model/model.ts";
import { Display, type Voice } from "./display.ts";
import { type ContentObject, type Lookup, mayRead } from "./objects.ts";

interface Item {
  items: Items;
  object: ContentObject;
}

interface PropertyItem extends Item {
  property: PropertyDefinition;
}

export interface Surroundings {
  parameters?: Readonly<Record<string, Datum>> | undefined;
  now?: Date | undefined;
  /** Makes `Item` this property of the object. */
  property?: PropertyDefinition | undefined;
}

/** Shows objects to expressions. They see no more than `lookup` gives. */
export class Items {
  readonly display: Display;
  /** Told when an expression reads a property or a link's target that is not there for this user. */
  onUnknown: (() => void) | undefined;

  constructor(
    readonly model: Model,
    readonly lookup: Lookup,
    voice?: Voice,
  ) {
    this.display = new Display(model, lookup, voice);
  }

  holds(source: string, object: ContentObject, surroundings?: Surroundings): boolean {
    return Expression.of(source).holds(this.scope(object, surroundings));
  }

  /** A property's name stands for its value, a link's for its target. One that this object lacks is null. */
  scope(object: ContentObject, { parameters, now, property }: Surroundings = {}): Scope {
    const self = { items: this, object };
    return {
      now,
      get: (name) => {
        const given = own(parameters, name);
        if (given !== undefined) return given;
        if (property && name === "Item") return host(PROPERTY, { ...self, property });
        const named = own(NAMES, name);
        if (named) return named(self);
        return propertyOf(self, name)?.type === "link" ? linkedItem(self, name) : propertyValue(self, name);
      },
    };
  }

  item(object: ContentObject | undefined): Datum {
    return object ? host(ITEM, { items: this, object }) : null;
  }
}

export function toPlainValue(type: PropertyType, value: Value | undefined): Plain {
  if (value === undefined) return null;
  return type === "date" || type === "datetime" ? (Moment.read(String(value)) ?? null) : value;
}

function propertyOf({ items, object }: Item, name: string): PropertyDefinition | undefined {
  const property = items.model.findProperty(object.class, name);
  if (property && mayRead(object, property.part?.of ?? name)) return property;
  items.onUnknown?.();
  return undefined;
}

function propertyValue(self: Item, name: string): Plain {
  const property = propertyOf(self, name);
  return property ? toPlainValue(property.type, self.object.values[name] ?? property.default) : null;
}

export function traitValue(object: ContentObject, name: string): Plain {
  const trait = own(object.traits, name);
  return trait ? toPlainValue(trait.type, trait.value) : null;
}

function linkedItem(self: Item, name: string): Datum {
  const id = propertyOf(self, name)?.type === "link" ? self.object.values[name] : undefined;
  const target = id === undefined ? undefined : self.items.lookup(String(id));
  if (id !== undefined && !target) self.items.onUnknown?.();
  return self.items.item(target);
}

function propertyItem(self: Item, key: Plain, isWanted = (_: PropertyDefinition): boolean => true): Datum {
  const property = propertyOf(self, toText(key));
  return property && isWanted(property) ? host(PROPERTY, { ...self, property }) : null;
}

function propertyItems(isWanted: (property: PropertyDefinition) => boolean): Shape<Item, ContentMember> {
  const count = (self: Item): number =>
    self.items.model.class(self.object.class).properties.filter((each) => isWanted(each) && propertyOf(self, each.name))
      .length;
  return {
    kind: "a list of properties",
    members: { Count: count },
    index: (self, key) => propertyItem(self, key, isWanted),
  };
}

const [ALL_ITEMS, VISIBLE_ITEMS] = [propertyItems(() => true), propertyItems(({ hidden }) => !hidden)];

const VALUES: Shape<Item> = { kind: "an object's values", index: (self, key) => propertyValue(self, toText(key)) };
const TRAITS: Shape<Item> = { kind: "an object's traits", index: (self, key) => traitValue(self.object, toText(key)) };

const PROPERTIES: Shape<Item, ContentMember> = {
  ...ALL_ITEMS,
  members: { AllItems: (self) => host(ALL_ITEMS, self), VisibleItems: (self) => host(VISIBLE_ITEMS, self) },
};

const DEFINITION: Shape<ClassDefinition | PropertyDefinition, ContentMember> = {
  kind: "a definition",
  members: {
    UID: (self) => ("uid" in self && self.uid) || self.name,
    Name: ({ name }) => name,
    Label: ({ label }) => label,
    Description: ({ label }) => label,
  },
  plain: ({ name }) => name,
};

const title = ({ items, object }: Item): string => items.display.title(object);

const OF_OBJECTS = {
  UID: ({ object }: Item) => object.id,
  Title: title,
  Header: title,
  DisplayString: title,
  SubTitle: ({ items, object }: Item) => items.display.subtitle(object),
  Content: (self: Item) => host(CONTENT, self),
  Values: (self: Item) => host(VALUES, self),
  Traits: (self: Item) => host(TRAITS, self),
  PropertyItems: (self: Item) => host(ALL_ITEMS, self),
  Properties: (self: Item) => host(PROPERTIES, self),
  MetaDefinition: ({ items, object }: Item) => host(DEFINITION, items.model.class(object.class)),
};

const ITEM: Shape<Item, ContentMember> = {
  kind: "an object",
  members: OF_OBJECTS,
  methods: { IsA: [1, 1, ({ items, object }, kind) => items.model.isA(object.class, toText(kind))] },
  index: (self, key) => traitValue(self.object, toText(key)) ?? propertyValue(self, toText(key)),
  plain: ({ object }) => object.id,
};

/** The same object, whose indexer gives the property instead of its value. */
const CONTENT: Shape<Item, ContentMember> = { ...ITEM, index: (self, key) => propertyItem(self, key) };

const label = ({ property }: PropertyItem): string => property.label;
const value = (self: PropertyItem): Plain => propertyValue(self, self.property.name);
const displayValue = ({ items, object, property }: PropertyItem): string => items.display.value(object, property);

const PROPERTY: Shape<PropertyItem, ContentMember> = {
  kind: "a property",
  members: {
    Name: ({ property }) => property.name,
    Label: label,
    Description: label,
    Title: label,
    Value: value,
    DisplayValue: displayValue,
    DisplayString: displayValue,
    Unit: ({ items, object, property }) => items.display.unit(object, property),
    LinkedItem: (self) => linkedItem(self, self.property.name),
    MetaProperty: ({ property }) => host(DEFINITION, property),
  },
  plain: value,
};

const NAMES: Record<(typeof OBJECT_NAMES)[number], (self: Item) => Datum> = {
  Item: (self) => host(ITEM, self),
  Context: (self) => host(ITEM, self),
  Content: OF_OBJECTS.Content,
  Values: OF_OBJECTS.Values,
  PropertyItems: OF_OBJECTS.PropertyItems,
  Properties: OF_OBJECTS.Properties,
  Title: title,
  SubTitle: OF_OBJECTS.SubTitle,
};

import { own } from "../../base/collections.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { optionsOf, warningOf } from "../../content/bounds.ts";
import { choicesFor } from "../../content/find/choices.ts";
import { toPlainValue, traitValue } from "../../content/items.ts";
import { type ContentObject, linkOf } from "../../content/objects.ts";
import type { Datum, Plain } from "../../expression/datum.ts";
import type { ListItem, PropertyDefinition } from "../../model/definition.ts";
import { textOf } from "../run/format.ts";
import type { Draft } from "../subject.ts";
import {
  argument,
  command,
  type Effect,
  listOf,
  listOfData,
  PAIRS,
  selfOf,
  type ViewShape,
  viewOf,
} from "./view-model.ts";
import type { Views } from "./views.ts";
import { isLocked, mayEdit, mayEditTraits, toStored, writeProperty, writeValue } from "./writing.ts";

export interface OfObject {
  views: Views;
  object: ContentObject;
}

export interface OfProperty extends OfObject {
  property: PropertyDefinition;
  /** In an editor. */
  draft?: Draft | undefined;
}

function propertyValue({ views, object, property, draft }: OfProperty): Plain {
  if (property.type === "live") return views.app.readingOf(object, property);
  const entered = own(draft?.values, property.name);
  const value = entered === undefined ? (own(object.values, property.name) ?? property.default) : entered;
  return toPlainValue(property.type, value ?? undefined);
}

function displayValue({ views: { app }, object, property, draft }: OfProperty): string {
  const value = property.type === "live" ? app.readingOf(object, property) : own(draft?.values, property.name);
  return value === undefined ? app.display.value(object, property) : app.display.valueAs(object, property, value);
}

function set({ views: { app }, object, property, draft }: OfProperty, value: Datum): Effect {
  if (!draft) return writeProperty(app, object, property, value);
  const stored = attempt(() => toStored(app, property, value, object.values[property.name]));
  // Half a number is no fault until it is saved, and then the device refuses it.
  draft.values[property.name] = stored instanceof Problem ? textOf(value) : stored;
  return undefined;
}

function end(self: OfProperty, kind: "min" | "max"): OfProperty | undefined {
  const property = self.views.app.model.findPart(self.object.class, self.property.name, kind);
  return property && { ...self, property };
}

const endValue = (kind: "min" | "max") => (self: OfProperty) => {
  const part = end(self, kind);
  return part ? propertyValue(part) : null;
};

const setEnd = (kind: "min" | "max") => (self: OfProperty, value: Datum) => {
  const part = end(self, kind);
  return part && set(part, value);
};

async function clear(self: OfProperty): Promise<void> {
  const { views, object, property } = self;
  const parts = views.app.model.partsOf(object.class, property.name).filter(({ readOnly }) => !readOnly);
  for (const each of [property, ...parts]) await set({ ...self, property: each }, null);
}

export const CHOICE: ViewShape<ListItem> = {
  kind: "a choice",
  members: { Value: ({ value }) => value, DisplayText: ({ label }) => label, DisplayValue: ({ label }) => label },
  plain: ({ value }) => value,
  caption: ({ label }) => label,
};

function choices({ views, object, property }: OfProperty): Datum {
  if (property.type === "link") return listOf(choicesFor(views.app.graph, object, property), views.object);
  const items = property.options
    ? optionsOf(object, property).map((value) => ({ value, label: value }))
    : property.list;
  return items ? listOfData(items.map((item) => viewOf(CHOICE, item))) : null;
}

const label = ({ property }: OfProperty): string => property.label;
const isEditable = ({ views, object, property }: OfProperty): boolean => mayEdit(views.app, object, property);

const DESCRIPTION = {
  Name: ({ property }: OfProperty) => property.name,
  Label: label,
  Description: label,
  Title: label,
  Header: label,
  Type: ({ property }: OfProperty) => property.type,
  Unit: ({ views, object, property }: OfProperty) => views.app.display.unit(object, property),
  IsRequired: ({ property }: OfProperty) => !!property.required,
  SelectiveList: choices,
};

export const META_PROPERTY: ViewShape<OfProperty> = {
  kind: "a property's definition",
  members: { ...DESCRIPTION, UID: DESCRIPTION.Name },
  plain: DESCRIPTION.Name,
};

function linked({ views, object, property }: OfProperty): Datum {
  const id = property.type === "link" ? linkOf(object, property.name) : undefined;
  const target = id === undefined ? undefined : views.app.graph.get(id);
  if (id !== undefined && !target) views.app.wantLevel(id);
  return views.object(target);
}

export const PROPERTY: ViewShape<OfProperty> = {
  kind: "a property",
  members: {
    ...DESCRIPTION,
    Value: propertyValue,
    DisplayValue: displayValue,
    DisplayString: displayValue,
    MinValue: endValue("min"),
    NormValue: propertyValue,
    MaxValue: endValue("max"),
    HasValue: (self) => displayValue(self) !== "",
    IsEditable: isEditable,
    IsReadOnly: (self) => !isEditable(self),
    IsLocked: ({ views, object, property }) => isLocked(views.app, object, property),
    IsLive: ({ property }) => property.type === "live",
    Warning({ object, property }) {
      const value = own(object.values, property.name);
      return (value !== undefined && warningOf(object, property, value)) || null;
    },
    MetaProperty: (self) => viewOf(META_PROPERTY, self),
    PropertyViewModel: (self) => viewOf(PROPERTY, self),
    Owner: ({ views, object }) => views.object(object),
    LinkedLevel: linked,
    LinkedItem: linked,
    EditCommand: (self) => command(() => self.views.app.edit(self.object, self.property), isEditable(self)),
    SetValueCommand: (self) =>
      command((given) => set(self, selfOf(PAIRS, given) ? argument(given, "PropertyValue") : given), isEditable(self)),
    DeleteValueCommand: (self) => command(() => clear(self), isEditable(self)),
    SaveCommand: ({ draft }) => (draft ? command(draft.save) : null),
    CancelCommand: ({ draft }) => (draft ? command(draft.cancel) : null),
  },
  setters: { Value: set, DisplayValue: set, NormValue: set, MinValue: setEnd("min"), MaxValue: setEnd("max") },
  actions: { Delete: clear },
  plain: propertyValue,
  caption: displayValue,
  isStored: ({ draft }) => !draft,
  isRefused: (self) => !isEditable(self),
};

export interface OfTrait extends OfObject {
  name: string;
}

const plainTrait = ({ object, name }: OfTrait): Plain => traitValue(object, name);
const traitText = ({ views, object, name }: OfTrait): string =>
  views.app.display.trait(object, name, own(object.traits, name) ?? null);
const setTrait = ({ views, object, name }: OfTrait, value: Datum): Effect => writeValue(views.app, object, name, value);

export const TRAIT: ViewShape<OfTrait> = {
  kind: "a trait",
  members: {
    Name: ({ name }) => name,
    Title: ({ name }) => name,
    Type: ({ object, name }) => own(object.traits, name)?.type ?? null,
    Value: plainTrait,
    DisplayValue: traitText,
    IsEditable: ({ views, object }) => mayEditTraits(views.app, object),
    DeleteValueCommand: (self) => command(() => setTrait(self, null), mayEditTraits(self.views.app, self.object)),
  },
  setters: { Value: setTrait },
  actions: { Delete: (self) => setTrait(self, null) },
  plain: plainTrait,
  caption: (self) => `${self.name}: ${traitText(self)}`,
  isStored: () => true,
  isRefused: ({ views, object }) => !mayEditTraits(views.app, object),
};

import { VALUE_MEMBERS } from "./members.ts";
import { STATIC_MEMBERS } from "./statics.ts";

/** The members of an object that are indexed by a property's name. */
export const PROPERTY_INDEXERS = [
  "Values",
  "PropertyItems",
  "Properties",
  "VisibleItems",
  "AllItems",
  "Content",
] as const;

/** What `content/` gives to objects and their properties. It stands here so that a typo shows without an object. */
const CONTENT_MEMBERS = [
  ...PROPERTY_INDEXERS,
  "Count",
  "Description",
  "DisplayString",
  "DisplayValue",
  "Header",
  "IsA",
  "Label",
  "LinkedItem",
  "MetaDefinition",
  "MetaProperty",
  "Name",
  "SubTitle",
  "Title",
  "Traits",
  "UID",
  "Unit",
  "Value",
] as const;

export type ContentMember = (typeof CONTENT_MEMBERS)[number];

/** No expression can name any other. */
export const MEMBERS: ReadonlySet<string> = new Set([...VALUE_MEMBERS, ...STATIC_MEMBERS, ...CONTENT_MEMBERS]);

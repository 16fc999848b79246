import type { Path } from "./yaml-text.ts";

export interface Section {
  key: string;
  label: string;
  /** For a section of the model that holds entries by name: what one is called. */
  noun?: string;
  about?: string;
}

export const SECTION_GROUPS: Record<string, Section[]> = {
  "What there is": [
    { key: "", label: "Diagram" },
    { key: "classes", label: "Classes", noun: "class", about: "A class is a kind of object, with its properties." },
    { key: "relations", label: "Relations", noun: "relation", about: "A relation connects many objects with many." },
    { key: "lists", label: "Pick lists", noun: "pick list", about: "Fixed choices that several properties share." },
    {
      key: "classifications",
      label: "Classifications",
      noun: "classification",
      about: "Properties that unrelated classes share.",
    },
  ],
  "Who gets what": [
    { key: "views", label: "Views", noun: "view", about: "A view is a tree that the app shows." },
    { key: "queries", label: "Queries", noun: "query", about: "A query is a search by property." },
    {
      key: "contexts",
      label: "Contexts and scopes",
      noun: "context",
      about: "A context says what a group's devices get. Its scopes say which properties they may read and write.",
    },
    { key: "rights", label: "Rights", about: "The last rule that matches decides. Without one, users may write." },
    {
      key: "profiles",
      label: "Profiles",
      noun: "profile",
      about: "Users choose a profile on their device: a context, a sync mode and a template folder.",
    },
    { key: "preview", label: "Preview" },
  ],
  "The whole model": [
    { key: "settings", label: "Settings" },
    {
      key: "migrations",
      label: "Migrations",
      noun: "migration",
      about: "A migration carries stored values over when a class or a property changes. Each runs once.",
    },
    { key: "yaml", label: "YAML" },
    { key: "releases", label: "Releases" },
  ],
};

export const SECTIONS = Object.values(SECTION_GROUPS).flat();

/** The address of the form that holds a part of the model. */
export function addressOf([key, name]: Path): string {
  const section = SECTIONS.find((each) => each.about && each.key === key);
  if (!section) return key === undefined ? "/yaml" : "/settings";
  return section.noun && name !== undefined ? `/${key}/${encodeURIComponent(name)}` : `/${key}`;
}

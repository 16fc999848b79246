import { isRecord, own } from "../base/collections.ts";
import type { TemplateTexts } from "./customising.ts";
import type { ClassDefinition, ModelDefinition, PropertyDefinition, ViewDefinition, ViewItem } from "./definition.ts";

interface Named {
  name: string;
}

/** What a release changes, one line each: `+` added, `-` removed, `~` changed. */
export function differences(before: ModelDefinition, after: ModelDefinition): string[] {
  const byClass = new Map(
    after.classes.flatMap((each) => {
      const earlier = before.classes.find(({ name }) => name === each.name);
      return earlier ? [[each.name, classDifferences(earlier, each)]] : [];
    }),
  );
  // What a class only inherits is told once, for its ancestor.
  const ofClasses = after.classes.flatMap(({ name, lineage: [, parent = ""] }) =>
    (byClass.get(name) ?? [])
      .filter((line) => !byClass.get(parent)?.includes(line))
      .map((line) => `${line.slice(0, 2)}${name}${line.slice(2)}`),
  );
  const names = ({ classes }: ModelDefinition): Named[] => classes.map(({ name }) => ({ name }));
  return [
    ...changedSettings("model", modelSettings(before), modelSettings(after)),
    ...compare("class ", names(before), names(after)),
    ...ofClasses,
    ...compare("view ", before.views.map(readableView), after.views.map(readableView)),
    ...compare("query ", before.queries ?? [], after.queries ?? []),
    ...compare("context ", before.contexts, after.contexts),
    ...compare("profile ", before.profiles ?? [], after.profiles ?? []),
    ...templateDifferences(before.templates ?? {}, after.templates ?? {}),
  ];
}

function templateDifferences(before: TemplateTexts, after: TemplateTexts): string[] {
  return Object.keys({ ...before, ...after }).flatMap((path) => {
    const [old, now] = [own(before, path), own(after, path)];
    return old === now ? [] : `${old === undefined ? "+" : now === undefined ? "-" : "~"} template ${path}`;
  });
}

function modelSettings({
  name,
  rights = [],
  maxFileSize,
  strictTemplates,
  translations = {},
}: ModelDefinition): object {
  const texts = Object.entries(translations).flatMap(([language, each]) =>
    Object.entries(each).map(([text, translation]) => `${language}: ${text} = ${translation}`),
  );
  return { name, rights, maxFileSize, strictTemplates, translations: texts };
}

/** The lines lack the class's name, so that they can be compared with its ancestor's. */
function classDifferences(before: ClassDefinition, after: ClassDefinition): string[] {
  const settings = ({ properties: _, lineage, ...rest }: ClassDefinition): object => ({ ...rest, extends: lineage[1] });
  const wholes = ({ properties }: ClassDefinition): PropertyDefinition[] => properties.filter(({ part }) => !part);
  const readable = ({ list, ...rest }: PropertyDefinition): Named & { list: unknown } => ({
    ...rest,
    list: list?.map(({ value, label }) => (label === String(value) ? value : `${value}: ${label}`)),
  });
  return [
    ...changedSettings("", settings(before), settings(after)),
    ...compare(".", wholes(before).map(readable), wholes(after).map(readable)),
  ];
}

function readableView({ items, ...rest }: ViewDefinition): Named & { children: string[] } {
  const nameOf = (item: ViewItem): string => (item.kind === "link" ? `${item.class}.${item.property}` : item.class);
  return { ...rest, children: items.map((item) => nameOf(item) + (item.reverse ? " reversed" : "")) };
}

function compare(prefix: string, before: Named[], after: Named[]): string[] {
  const removed = before.filter(({ name }) => !after.some((each) => each.name === name));
  return [
    ...removed.map(({ name }) => `- ${prefix}${name}`),
    ...after.flatMap((each) => {
      const earlier = before.find(({ name }) => name === each.name);
      return earlier ? changedSettings(prefix + each.name, earlier, each) : `+ ${prefix}${each.name}`;
    }),
  ];
}

function changedSettings(subject: string, before: object, after: object): string[] {
  return Object.keys({ ...before, ...after }).flatMap((key) => {
    const [old, now]: unknown[] = [Reflect.get(before, key), Reflect.get(after, key)];
    if (textOf(old) === textOf(now)) return [];
    const inside = changesInside(`${subject} ${key}`, old, now);
    if (inside.length > 0) return inside;
    const change =
      Array.isArray(old) && Array.isArray(now)
        ? listChange(old.map(textOf), now.map(textOf))
        : `from ${textOf(old)} to ${textOf(now)}`;
    return `~ ${subject}: ${key} ${change}`;
  });
}

/** A setting that has parts, such as a context's scopes, is told by the parts that change. */
function changesInside(subject: string, before: unknown, after: unknown): string[] {
  if (isRecord(before) && isRecord(after)) return changedSettings(subject, before, after);
  const areNamed = (list: unknown): list is Named[] =>
    Array.isArray(list) && list.every((each) => isRecord(each) && typeof each.name === "string");
  return areNamed(before) && areNamed(after) ? compare(`${subject} `, before, after) : [];
}

function listChange(before: string[], after: string[]): string {
  const part = (word: string, items: string[], others: string[]): string[] => {
    const only = items.filter((item) => !others.includes(item));
    return only.length > 0 ? [`${word} ${only.join(", ")}`] : [];
  };
  return [...part("with", after, before), ...part("without", before, after)].join(", ") || "in another order";
}

function textOf(setting: unknown): string {
  return JSON.stringify(setting) ?? "none";
}

import { Problem } from "../base/problem.ts";
import { unknownName } from "../base/suggest.ts";
import { labelFromName } from "../base/words.ts";
import type { YamlFile } from "../base/yaml-file.ts";
import { compileSelector } from "./compile-selector.ts";
import type { ViewDefinition, ViewItem } from "./definition.ts";
import type { Model } from "./model.ts";
import type { ModelSource, ViewItemSource } from "./source-schema.ts";
import { ownerLink } from "./structure.ts";

export function compileViews(file: YamlFile, source: ModelSource, model: Model): ViewDefinition[] {
  const views = Object.entries(source.views).map(([name, view]) => {
    const selected = view.roots.flatMap((root, index) => {
      const selector = compileSelector(file, model, ["views", name, "roots", index], root);
      return typeof root === "string" ? [] : selector;
    });
    const roots = view.roots.filter((root) => typeof root === "string");
    const items = view.children.flatMap(
      (item, index) => file.check(["views", name, "children", index], () => compileItem(source, model, item)) ?? [],
    );
    return {
      name,
      label: view.label ?? labelFromName(name),
      roots,
      items,
      selected: selected.length > 0 ? selected : undefined,
    };
  });
  return views.length > 0 ? views : [defaultView(model)];
}

function compileItem(source: ModelSource, model: Model, { link, relation, reverse }: ViewItemSource): ViewItem {
  if (relation !== undefined && link === undefined) {
    if (model.findClass(relation)?.relation) return { kind: "relation", class: relation, reverse };
    throw new Problem("not_found", unknownName("relation", relation, Object.keys(source.relations)));
  }
  const [className, property, ...rest] = link?.split(".") ?? [];
  if (!className || !property || rest.length > 0 || relation !== undefined) {
    throw new Problem("invalid_file", 'Write either "link: Class.PROPERTY" or "relation: Name".');
  }
  const { type } = model.property(className, property);
  if (type !== "link") throw new Problem("invalid_file", `${link} is a ${type}. Name a property of the type link.`);
  return { kind: "link", class: className, property, reverse };
}

/** Without views, tasks hang under their package and other objects under their PARENT, so that all can be reached. */
function defaultView(model: Model): ViewDefinition {
  const classes = model.definition.classes.filter(
    ({ name, relation }) => !relation && !model.has(name, "document") && !model.has(name, "hotspot"),
  );
  const items = classes.flatMap(({ name }): ViewItem[] => {
    const property = ownerLink(model, name) ?? "PARENT";
    const isLink = model.findProperty(name, property)?.type === "link";
    return isLink ? [{ kind: "link", class: name, property, reverse: false }] : [];
  });
  return { name: "Plant", label: "Plant", roots: classes.map(({ name }) => name), items };
}

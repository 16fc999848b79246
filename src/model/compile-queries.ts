import type { Path } from "../base/schema-issues.ts";
import { labelFromName } from "../base/words.ts";
import type { YamlFile } from "../base/yaml-file.ts";
import { checkExpression } from "./check-expression.ts";
import { IS_TEMPLATE } from "./classifications.ts";
import { compileSelector, propertyInFamily } from "./compile-selector.ts";
import { COMPARABLE_TYPES } from "./definition.ts";
import type { QueryDefinition } from "./finding.ts";
import type { QueriesSource } from "./finding-schema.ts";
import type { Model } from "./model.ts";

export function compileQueries(
  file: YamlFile,
  model: Model,
  path: Path,
  source: QueriesSource,
): QueryDefinition[] | undefined {
  return (
    source &&
    Object.entries(source).map(([name, query]) => {
      const { label = labelFromName(name), uid, when, search, templates } = query;
      const place = [...path, name];
      const selector = compileSelector(file, model, place, query);
      const family = file.check(place, () => model.family(query.class)) ?? [];
      for (const each of family.length > 0 ? search : []) {
        const type = file.check([...place, "search"], () => propertyInFamily(model, query.class, each))?.type;
        if (type && !COMPARABLE_TYPES.includes(type))
          file.fault([...place, "search"], `${each} is a ${type}, which cannot be compared.`);
      }
      if (when && family.length > 0) file.check([...place, "when"], () => checkExpression(model, query.class, when));
      if (templates && !family.every((each) => model.has(each, "templatable")))
        file.fault([...place, "templates"], `Give ${query.class} the classification templatable.`);
      const where = templates ? { ...selector.where, [IS_TEMPLATE]: [true] } : selector.where;
      return { name, label, uid, ...selector, where, when, search, templates };
    })
  );
}

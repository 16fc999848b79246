import type { ModelState } from "../../../api/studio.ts";
import { entriesAt, valueAt } from "./schema.ts";
import { type Path, readYaml, setIn } from "./yaml-text.ts";

/** A name that is changed again before the release has its step mended, or taken away if it is back where it was. */
export function withMigration(text: string, path: Path, name: string, file: ModelState): string {
  const released = readYaml(file.text);
  const [, owner, , property] = path;
  const [old, key] = property === undefined ? [owner, "moveTo"] : [property, "renameTo"];
  for (const [title] of entriesAt(readYaml(text), "migrations")) {
    const at = ["migrations", title, 0];
    const step = (setting: string): unknown => valueAt(readYaml(text), [...at, setting]);
    if (valueAt(released, at) || step(key) !== old || (property !== undefined && step("class") !== owner)) continue;
    const isBack = step(property === undefined ? "class" : "property") === name;
    return isBack ? setIn(text, ["migrations", title], undefined) : setIn(text, [...at, key], name);
  }
  if (!file.isReleased || valueAt(released, path) === undefined) return text;
  const step = { class: owner, ...(property !== undefined && { property }), [key]: name };
  // Each name runs once, so none may be used again.
  const number = entriesAt(readYaml(text), "migrations").length + 1;
  return setIn(text, ["migrations", `release-${file.release + 1}-${number}-rename-${old}`], [step]);
}

/** An earlier text, with steps that undo the plain renamings since. What else was migrated may have no way back. */
export function withStepsBack(earlier: string, file: ModelState): string {
  const content = readYaml(earlier);
  const hasClass = (name: unknown): boolean => valueAt(content, ["classes", String(name)]) !== undefined;
  const steps = entriesAt(readYaml(file.text), "migrations")
    .filter(([name]) => valueAt(content, ["migrations", name]) === undefined)
    .flatMap(([, each]) => each)
    .flatMap((step): object[] => {
      const { class: owner, property, renameTo, moveTo, ...rest } = Object.fromEntries(entriesAt(step));
      // Into a name that was there before, it was a merger.
      if (moveTo) return hasClass(moveTo) ? [] : [{ class: moveTo, moveTo: owner }];
      const isMerger = valueAt(content, ["classes", String(owner), "properties", String(renameTo)]) !== undefined;
      const isPlain = renameTo && !isMerger && Object.keys(rest).length === 0;
      return isPlain ? [{ class: owner, property: renameTo, renameTo: property }] : [];
    });
  if (!file.isReleased || steps.length === 0) return earlier;
  return setIn(earlier, ["migrations", `release-${file.release + 1}-back`], steps.reverse());
}

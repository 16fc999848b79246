import { getOrCreate } from "../base/collections.ts";
import { Problem } from "../base/problem.ts";
import { count } from "../base/words.ts";
import type { ContentObject } from "../content/objects.ts";
import type { Obstacle, Upgrade, Upgraded } from "../content/upgrade.ts";
import { eachObject } from "./object-rows.ts";
import type { ContentWriter, Origin } from "./writer.ts";

/** Gives the writer every object that an upgrade changes, and counts them. Throws if any value would not fit. */
export async function upgradeObjects(writer: ContentWriter, upgrade: Upgrade, origin: Origin): Promise<number> {
  const classes = upgrade.from.definition.classes.map(({ name }) => name).filter((name) => upgrade.touches(name));
  const changed = new Map<string, Upgraded>();
  const stranded = new Map<string, { objects: number; reason: string }>();
  for await (const object of eachObject(writer.tx, classes)) {
    const upgraded = upgrade.apply(object.class, object.values);
    for (const { place, reason } of [...upgraded.obstacles, ...overwrittenTraits(object, upgraded)]) {
      getOrCreate(stranded, place, () => ({ objects: 0, reason })).objects++;
    }
    if (differs(object, upgraded)) changed.set(object.id, upgraded);
  }

  if (stranded.size > 0) {
    const lines = [...stranded].map(
      ([place, { objects, reason }]) => `\n  ${place}, in ${count(objects, "object")}: ${reason}`,
    );
    throw new Problem(
      "invalid_file",
      `This model would strand or misread stored data:${lines.join("")}\nUndo these changes, or carry the data over under "migrations".`,
    );
  }
  await writer.migrate(changed, origin);
  return changed.size;
}

function differs(object: ContentObject, upgraded: Upgraded): boolean {
  return (
    object.class !== upgraded.class ||
    JSON.stringify(object.values) !== JSON.stringify(upgraded.values) ||
    Object.keys(upgraded.traits).length > 0
  );
}

function overwrittenTraits(object: ContentObject, { traits }: Upgraded): Obstacle[] {
  return Object.keys(traits)
    .filter((name) => Object.hasOwn(object.traits ?? {}, name))
    .map((name) => ({ place: object.class, reason: `There is a trait "${name}" already.` }));
}

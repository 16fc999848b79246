import { getOrCreate } from "../base/collections.ts";
import { Problem } from "../base/problem.ts";
import { count } from "../base/words.ts";
import { type Edit, effectOf, findUnsoundEdits } from "../content/edits.ts";
import type { ContentObject } from "../content/objects.ts";
import type { Obstacle, Upgrade, Upgraded } from "../content/upgrade.ts";
import { type CachedObject, stampKey } from "./object-cache.ts";
import { eachObject } from "./object-rows.ts";
import type { ContentWriter, Origin } from "./writer.ts";

/** Gives the writer every object that an upgrade changes, and counts them. Throws if any value would not fit. */
export async function upgradeObjects(writer: ContentWriter, upgrade: Upgrade, origin: Origin): Promise<number> {
  const classes = upgrade.from.definition.classes.map(({ name }) => name).filter((name) => upgrade.touches(name));
  const upgrades = new Map<string, Upgraded>();
  const obstacles: Obstacle[] = [];
  for await (const object of eachObject(writer.tx, classes)) {
    const upgraded = upgrade.apply(object.class, object.values);
    obstacles.push(...upgraded.obstacles, ...overwrittenTraits(object, upgraded));
    if (upgrade.hasSteps) upgrades.set(object.id, upgraded);
  }
  refuseAny(obstacles);

  await writer.objects.load(upgrades.keys());
  const edits: Edit[] = [];
  for (const [id, upgraded] of upgrades) {
    const cached = writer.objects.get(id);
    if (!cached) continue;
    const cleared = Object.fromEntries(Object.keys(cached.object.values).map((name) => [name, null]));
    const values = effectOf(cached.object, { id, class: upgraded.class, values: { ...cleared, ...upgraded.values } });
    const edit = { id, class: upgraded.class, values, traits: upgraded.traits };
    if (writer.migrate(cached, edit, movedStamps(upgrade, cached), origin)) edits.push(edit);
  }

  const unsound = await writer.objects.evaluate((lookup) => findUnsoundEdits(upgrade.to, lookup, edits));
  refuseAny([...unsound].map(([position, { message }]) => ({ place: edits[position]?.class ?? "", reason: message })));
  return edits.length;
}

function refuseAny(obstacles: Obstacle[]): void {
  const byPlace = new Map<string, { objects: number; reason: string }>();
  for (const { place, reason } of obstacles) getOrCreate(byPlace, place, () => ({ objects: 0, reason })).objects++;
  if (byPlace.size === 0) return;
  const lines = [...byPlace].map(
    ([place, { objects, reason }]) => `\n  ${place}, in ${count(objects, "object")}: ${reason}`,
  );
  throw new Problem(
    "invalid_file",
    `This model would strand or misread stored data:${lines.join("")}\nUndo these changes, or carry the data over under "migrations".`,
  );
}

function overwrittenTraits(object: ContentObject, { traits }: Upgraded): Obstacle[] {
  return Object.keys(traits)
    .filter((name) => Object.hasOwn(object.traits ?? {}, name))
    .map((name) => ({ place: object.class, reason: `There is a trait "${name}" already.` }));
}

/** A stamp follows its property, even an empty one. Where two meet, the later write's stays. */
function movedStamps(upgrade: Upgrade, { object, stamps }: CachedObject): CachedObject["stamps"] {
  const oldestFirst = Object.entries(stamps).sort(([, a], [, b]) => a.change - b.change);
  return Object.fromEntries(
    oldestFirst.map(([key, stamp]) => {
      const destination = upgrade.destinationOf(object.class, key);
      return [destination ? stampKey(destination.name, destination.isTrait) : key, stamp];
    }),
  );
}

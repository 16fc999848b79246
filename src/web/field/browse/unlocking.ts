import { useCallback } from "react";
import { withOwners } from "../../../content/neighbours.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { obstacleTo } from "../../../content/permissions.ts";
import { problemText, t } from "../../ui/language.ts";
import { Observable, useObservable } from "../../ui/observable.ts";
import { usePlant } from "../field-context.ts";

const UNLOCKED_MS = 15 * 60_000;

/** The ids that were scanned lately, once for each scan. */
const scanned = new Observable<string[]>([]);

export function noteScan(id: string): void {
  scanned.set([...scanned.get(), id]);
  setTimeout(() => scanned.set(scanned.get().slice(1)), UNLOCKED_MS);
}

/** Whether the object, or what it is part of, must be scanned before it can be changed. Only the app enforces that. */
export function useNeedsScan(object: ContentObject): boolean {
  return useScanTest()(object);
}

/** The same for any object. */
export function useScanTest(): (object: ContentObject) => boolean {
  const { graph, model } = usePlant();
  const ids = useObservable(scanned);
  return useCallback(
    (object) =>
      withOwners(graph, object).some((each) => model.has(each.class, "scanToUnlock") && !ids.includes(each.id)),
    [graph, model, ids],
  );
}

/** Gives the reason why the user cannot change the object, or one of its properties, now. */
export function useObstacle(object: ContentObject): (property?: string) => string | undefined {
  const { device } = usePlant();
  const needsScan = useNeedsScan(object);
  return (property) => {
    const obstacle = obstacleTo(device.actor, object, property);
    if (obstacle) return problemText(obstacle.message);
    return needsScan ? t("Scan its code to change it.") : undefined;
  };
}

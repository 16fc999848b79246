import { useMemo } from "react";
import { useLocation, useRoute, useSearchParams } from "wouter";
import { useHistoryState } from "wouter/use-browser-location";
import { Hierarchy } from "../../../content/hierarchy.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { type Plant, usePlant } from "../field-context.ts";

/** Where the user is. */
export interface Place {
  hierarchy: Hierarchy;
  /** The ancestors, root first. */
  trail: ContentObject[];
  /** Undefined at the top of a view. */
  object: ContentObject | undefined;
  /** The id in the address, if that object is not on this device. */
  missing: string | undefined;
  /** A link led here, so Back returns to it. Otherwise Back goes up. */
  isStep?: boolean | undefined;
}

/**
 * The address holds the object and the view, so it can be shared. Which of several parents led there is kept in the
 * browser's history instead.
 */
export interface Destination {
  href: string;
  state: { trail?: string[]; isStep?: boolean };
}

export const STEP: Destination["state"] = { isStep: true };

export function destinationOf({ view }: Hierarchy, path: readonly ContentObject[], isStep = false): Destination {
  const name = encodeURIComponent(view.name);
  const object = path.at(-1);
  return {
    href: object ? `/objects/${object.id}?view=${name}` : `/views/${name}`,
    state: { trail: path.slice(0, -1).map(({ id }) => id), isStep },
  };
}

export function useGoTo(): (destination: Destination) => void {
  const [, navigate] = useLocation();
  return ({ href, state }) => navigate(href, { state });
}

/** For a page that is reached from anywhere. Opened by its address, it has nowhere to go back to but the start. */
export function useGoBack(): () => void {
  const [, navigate] = useLocation();
  return () => (history.length > 1 ? history.back() : navigate("/"));
}

export function usePlace(): Place {
  const plant = usePlant();
  const [, objectRoute] = useRoute(/^\/(?:objects|labels)\/(?<id>[^/]+)\/?$/);
  const [, viewRoute] = useRoute("/views/:name");
  const [search] = useSearchParams();
  const { trail: walked, isStep } = useHistoryState<Destination["state"] | null>() ?? {};
  const [id, viewName] = [objectRoute?.id, viewRoute?.name ?? search.get("view")];
  return useMemo(() => ({ ...locate(plant, id, viewName, walked), isStep }), [plant, id, viewName, walked, isStep]);
}

function locate(
  { graph, model }: Plant,
  id: string | undefined,
  viewName: string | null,
  walked: string[] | undefined,
): Place {
  const hierarchies = model.definition.views
    .toSorted((a, b) => Number(b.name === viewName) - Number(a.name === viewName))
    .map((view) => new Hierarchy(graph, view));
  const [preferred] = hierarchies;
  if (!preferred) throw new Error("The model has no view.");
  const object = id === undefined ? undefined : graph.get(id);
  const place = { hierarchy: preferred, trail: [], object, missing: object ? undefined : id };
  if (!object) return place;

  const trail = walked?.flatMap((each) => graph.get(each) ?? []) ?? [];
  const stillHolds = trail.every((parent, index) => preferred.parents(trail[index + 1] ?? object).includes(parent));
  if (trail.length > 0 && stillHolds) return { ...place, trail };
  for (const hierarchy of hierarchies) {
    const found = hierarchy.trailTo(object);
    if (found) return { ...place, hierarchy, trail: found };
  }
  return place;
}

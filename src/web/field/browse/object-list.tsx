import { IconInbox } from "@tabler/icons-react";
import { type ReactNode, useMemo, useState } from "react";
import type { Hierarchy } from "../../../content/hierarchy.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { withoutHiddenTasks } from "../../../content/task-flow.ts";
import { t } from "../../ui/language.ts";
import { Notice } from "../../ui/states.tsx";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { Area } from "../area.tsx";
import { usePlant } from "../field-context.ts";
import { objectRow, useFiltered } from "../find/use-filtered.tsx";
import { useRollUp } from "../package/figures.tsx";
import { timelineOf } from "../package/timeline.tsx";
import { Expander } from "../parts.tsx";
import { LevelGate, useServerCounts } from "./level.tsx";
import { ObjectRow } from "./object-row.tsx";
import { destinationOf } from "./place.ts";

interface ObjectListProps {
  hierarchy: Hierarchy;
  /** Down to the object whose children are listed. Empty for the roots. */
  path: ContentObject[];
  /** Instead of those children. */
  objects?: ContentObject[];
  selected?: string | undefined;
  reveal?: string | undefined;
}

/** A row of the list, or of the next level below `under`. Without an object it stands for a level that is missing. */
interface Item {
  id: string;
  object?: ContentObject;
  under?: ContentObject;
}

/** One level. A row unfolds to show the next, which is worked out or fetched only then, and forgotten on leaving. */
export function ObjectList({ hierarchy, path, objects, selected, reveal }: ObjectListProps): ReactNode {
  const { device, graph, model, display } = usePlant();
  const parent = path.at(-1);
  const [unfolded, setUnfolded] = useState<string[]>([]);
  const all = useMemo(
    () => objects ?? (parent ? withoutHiddenTasks(graph, parent, hierarchy.children(parent)) : hierarchy.roots()),
    [graph, hierarchy, parent, objects],
  );
  // A package's filters are for its tasks.
  const owner = parent && !objects ? parent : `${hierarchy.view.name} ${parent?.id ?? ""}`;
  const { bar, items: level } = useFiltered(owner, "children", all, objectRow);
  const items = useMemo(
    () =>
      unfolded.length === 0
        ? level.map((object): Item => ({ id: object.id, object }))
        : level.flatMap((object): Item[] => {
            if (!unfolded.includes(object.id)) return [{ id: object.id, object }];
            const below = device.covers(object.id) ? hierarchy.children(object) : [undefined];
            return [
              { id: object.id, object },
              ...below.map((child) => ({ id: `${object.id} ${child?.id}`, object: child, under: object })),
            ];
          }),
    [level, unfolded, device, hierarchy],
  );
  const uncounted = useMemo(
    () =>
      device.isPartial
        ? items.slice(0, 1000).flatMap(({ object }) => (object && !device.covers(object.id) ? object.id : []))
        : [],
    [device, items],
  );
  const counts = useServerCounts(uncounted, hierarchy.view.name);
  const timeline = useMemo(() => timelineOf(model, level), [model, level]);
  const figures = useRollUp(hierarchy.view);

  if (parent && !objects && !device.covers(parent.id)) return <LevelGate id={parent.id} />;
  if (all.length === 0) {
    return (
      <Notice icon={IconInbox} title={t("Nothing here yet")}>
        {t("What the planner imports will appear by itself.")}
      </Notice>
    );
  }

  function rowOf({ object, under }: Item): ReactNode {
    if (!object) return <div className="nested">{under && <LevelGate id={under.id} />}</div>;
    const isCovered = device.covers(object.id);
    const children =
      model.class(object.class).work || !hierarchy.takesChildren(object)
        ? 0
        : isCovered
          ? hierarchy.childCount(object)
          : counts[object.id]?.children;
    const isOpen = unfolded.includes(object.id);
    const to = destinationOf(hierarchy, [...path, ...(under ? [under] : []), object], selected === undefined);
    return (
      <div className={under ? "split-row nested" : "split-row"}>
        <Area
          selector={parent || under ? "childItem" : "rootItem"}
          subject={{ object }}
          to={to}
          isSelected={object.id === selected}
        >
          <ObjectRow
            object={object}
            to={to}
            isSelected={object.id === selected}
            childCount={children}
            figures={figures(object)}
            timeline={under ? undefined : timeline}
          />
        </Area>
        {!under && children !== 0 && (
          <Expander
            label={t("Show what is under {0}", display.title(object))}
            isOpen={isOpen}
            onToggle={() => setUnfolded(isOpen ? unfolded.filter((id) => id !== object.id) : [...unfolded, object.id])}
          />
        )}
      </div>
    );
  }

  return (
    <>
      {bar}
      {items.length > 0 && (
        <VirtualList label={t("Objects")} items={items} reveal={reveal}>
          {rowOf}
        </VirtualList>
      )}
    </>
  );
}

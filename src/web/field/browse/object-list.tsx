import { Text } from "@mantine/core";
import { IconChevronRight, IconInbox } from "@tabler/icons-react";
import { type ReactNode, useMemo } from "react";
import { Link } from "wouter";
import type { Hierarchy } from "../../../content/hierarchy.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { packageRole } from "../../../content/work.ts";
import { formatCount } from "../../ui/format.ts";
import { Notice } from "../../ui/states.tsx";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { usePlant } from "../field-context.ts";
import { PackageBadges } from "../package/package-badges.tsx";
import { ClassIcon } from "./class-icon.tsx";
import { destinationOf } from "./place.ts";

interface ObjectListProps {
  hierarchy: Hierarchy;
  /** Down to the object whose children are listed. Empty for the roots. */
  path: ContentObject[];
  selected?: string | undefined;
  reveal?: string | undefined;
  only?: (object: ContentObject) => boolean;
}

export function ObjectList({ hierarchy, path, selected, reveal, only }: ObjectListProps): ReactNode {
  const parent = path.at(-1);
  const all = useMemo(() => (parent ? hierarchy.children(parent) : hierarchy.roots()), [hierarchy, parent]);
  const objects = only ? all.filter(only) : all;
  if (objects.length === 0) {
    return (
      <Notice icon={IconInbox} title="Nothing here yet">
        What the planner imports will appear by itself.
      </Notice>
    );
  }
  return (
    <VirtualList label="Objects" items={objects} reveal={reveal}>
      {(object) => <ObjectRow hierarchy={hierarchy} path={path} object={object} isSelected={object.id === selected} />}
    </VirtualList>
  );
}

function ObjectRow({
  hierarchy,
  path,
  object,
  isSelected,
}: Pick<ObjectListProps, "hierarchy" | "path"> & { object: ContentObject; isSelected: boolean }): ReactNode {
  const { model, display } = usePlant();
  const { icon, label } = model.class(object.class);
  const isPackage = packageRole(model, object) !== undefined;
  const children = isPackage ? 0 : hierarchy.childCount(object);
  return (
    <Link className="row" aria-current={isSelected} {...destinationOf(hierarchy, [...path, object])}>
      <ClassIcon icon={icon} color={isPackage ? "petrol" : "gray"} />
      <div className="grow">
        <Text fw={500} lh={1.3}>
          {display.title(object)}
        </Text>
        <Text size="sm" c="dimmed" lineClamp={2}>
          {display.subtitle(object) || label}
        </Text>
        {isPackage && <PackageBadges object={object} />}
      </div>
      {children > 0 && (
        <Text size="sm" c="dimmed" className="fixed" mr={-8}>
          {formatCount(children)}
        </Text>
      )}
      <IconChevronRight size={20} className="fixed" opacity={0.5} aria-hidden />
    </Link>
  );
}

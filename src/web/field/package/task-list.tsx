import { Text } from "@mantine/core";
import { IconChecklist } from "@tabler/icons-react";
import { type ReactNode, useMemo, useState } from "react";
import type { Hierarchy } from "../../../content/hierarchy.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { TaskFlow, withoutHiddenTasks } from "../../../content/task-flow.ts";
import { isNotApplicable, resultProperty, tasksOf } from "../../../content/work.ts";
import { NOT_APPLICABLE } from "../../../model/definition.ts";
import { t } from "../../ui/language.ts";
import { Notice } from "../../ui/states.tsx";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { Area } from "../area.tsx";
import { destinationOf } from "../browse/place.ts";
import { EditDialog } from "../editors/edit-dialog.tsx";
import type { SideAction } from "../editors/value-form.tsx";
import { usePlant } from "../field-context.ts";
import { objectRow, useFiltered } from "../find/use-filtered.tsx";
import { FaultDialog } from "./fault-offer.tsx";
import { TaskRow } from "./task-row.tsx";

interface TaskListProps {
  hierarchy: Hierarchy;
  path: ContentObject[];
  object: ContentObject;
}

export function TaskList({ hierarchy, path, object }: TaskListProps): ReactNode {
  const plant = usePlant();
  const tasks = useMemo(() => tasksOf(plant.graph, object.id), [plant, object.id]);
  // The dialogs live here, because a row may leave the virtual list when the keyboard opens.
  const [editingId, setEditingId] = useState<string>();
  const [reportingId, setReportingId] = useState<string>();
  const reporting = tasks.find(({ id }) => id === reportingId);
  const flow = useMemo(() => new TaskFlow(plant.model, tasks), [plant, tasks]);
  const listed = useMemo(() => withoutHiddenTasks(plant.graph, object, tasks), [plant, object, tasks]);
  const { bar, items } = useFiltered(object, "children", listed, objectRow);
  const editing = tasks.find(({ id }) => id === editingId);
  const property = editing && resultProperty(plant.model, editing);

  if (tasks.length === 0) return <Notice icon={IconChecklist} title={t("This package has no tasks")} />;
  return (
    <>
      <PackageHeading object={object} />
      {bar}
      <VirtualList label={t("Tasks")} items={items} rowHeight={130}>
        {(task) => (
          <Area selector="childItem" subject={{ object: task }} to={destinationOf(hierarchy, [...path, task], true)}>
            <TaskRow
              task={task}
              details={destinationOf(hierarchy, [...path, task], true)}
              flow={flow}
              onEdit={() => setEditingId(task.id)}
              onReportFault={() => setReportingId(task.id)}
            />
          </Area>
        )}
      </VirtualList>
      {editing && property && (
        <EditDialog
          object={editing}
          property={property}
          title={plant.display.title(editing)}
          hint={plant.display.subtitle(editing)}
          moreActions={
            property.reauthenticate && flow.stateOf(editing) !== "information" ? [notApplicableSwitch(editing)] : []
          }
          onClose={() => setEditingId(undefined)}
        />
      )}
      {reporting && <FaultDialog task={reporting} onClose={() => setReportingId(undefined)} />}
    </>
  );
}

function notApplicableSwitch(task: ContentObject): SideAction {
  const isSet = isNotApplicable(task);
  return { label: t(isSet ? "Applicable" : "N/A"), sets: { [NOT_APPLICABLE]: isSet ? null : true } };
}

/** Which order this is and what it is for, since the top bar has room only for the start of a title. */
function PackageHeading({ object }: { object: ContentObject }): ReactNode {
  const { model, display } = usePlant();
  const links = model.class(object.class).properties.filter(({ type, hidden }) => type === "link" && !hidden);
  const text = [...links.map((link) => display.value(object, link)), display.subtitle(object)]
    .filter(Boolean)
    .join(" · ");
  return (
    text && (
      <Text
        size="sm"
        c="dimmed"
        px="md"
        py={6}
        lineClamp={2}
        className="fixed"
        style={{ borderBottom: "var(--soft-line)" }}
      >
        {text}
      </Text>
    )
  );
}

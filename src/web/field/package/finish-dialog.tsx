import { Text } from "@mantine/core";
import { type ReactNode, useState } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import { obstacleTo } from "../../../content/permissions.ts";
import { packageStatus } from "../../../content/progress.ts";
import { resultProperty } from "../../../content/work.ts";
import { NOT_APPLICABLE } from "../../../model/definition.ts";
import { t } from "../../ui/language.ts";
import { Dialog } from "../editors/dialog.tsx";
import { type SideAction, ValueForm } from "../editors/value-form.tsx";
import { type Plant, usePlant } from "../field-context.ts";

const SIDE_ACTIONS: SideAction[] = [
  { label: t("Not applicable"), sets: { [NOT_APPLICABLE]: true } },
  { label: t("Leave empty") },
];

/** The first task not yet asked for that is open and can be answered. An answer may unlock a task, or make one unnecessary. */
export function nextToAsk(
  { device, graph, model }: Plant,
  object: ContentObject,
  asked: string[],
): ContentObject | undefined {
  return packageStatus(graph, object).openTasks.find(
    (task) => !asked.includes(task.id) && !obstacleTo(device.actor, task, resultProperty(model, task)?.name),
  );
}

interface FinishDialogProps {
  object: ContentObject;
  first: ContentObject;
  onFinish(): void;
  /** The user has changed their mind. What they entered so far stays, and the package stays open. */
  onClose(): void;
}

/** Asks for each open task in turn, and then finishes, so that the message to the ERP has these results too. */
export function FinishDialog({ object, first, onFinish, onClose }: FinishDialogProps): ReactNode {
  const plant = usePlant();
  const { graph, model, display } = plant;
  const [asked, setAsked] = useState([first.id]);
  const task = graph.get(asked.at(-1) ?? "");
  const property = task && resultProperty(model, task);
  if (!task || !property) return null;

  function goOn(): void {
    const next = nextToAsk(plant, object, asked);
    if (next) setAsked([...asked, next.id]);
    else onFinish();
  }
  const left = packageStatus(graph, object).openTasks.filter(({ id }) => !asked.includes(id)).length;
  const title = (
    <>
      <Text component="span" display="block" size="sm" c="dimmed">
        {t("Before finishing: open task {0} of {1}", asked.length, asked.length + left)}
      </Text>
      {display.title(task)}
    </>
  );
  return (
    <Dialog key={task.id} title={title} onClose={onClose}>
      <div className="settling">
        <ValueForm
          object={task}
          property={property}
          hint={display.subtitle(task)}
          sideActions={SIDE_ACTIONS}
          onDone={goOn}
        />
      </div>
    </Dialog>
  );
}

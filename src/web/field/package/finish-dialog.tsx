import { Text } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { resultProperty } from "../../../content/work.ts";
import { NOT_APPLICABLE } from "../../../model/definition.ts";
import { Dialog } from "../editors/edit-dialog.tsx";
import { type SideAction, ValueForm } from "../editors/value-form.tsx";
import { usePlant } from "../field-context.ts";

const SIDE_ACTIONS: SideAction[] = [
  { label: "Not applicable", sets: { property: NOT_APPLICABLE, value: true } },
  { label: "Leave empty" },
];

interface FinishDialogProps {
  taskIds: string[];
  onFinish(): void;
  /** The user has changed their mind. What they entered so far stays, and the package stays open. */
  onClose(): void;
}

/** Asks for each open task in turn, and then finishes, so that the message to the ERP has these results too. */
export function FinishDialog({ taskIds, onFinish, onClose }: FinishDialogProps): ReactNode {
  const { graph, model, display } = usePlant();
  const [position, setPosition] = useState(0);
  const task = graph.get(taskIds[position] ?? "");
  const property = task && resultProperty(model, task);
  if (!task || !property) return null;

  const title = (
    <>
      <Text component="span" display="block" size="sm" c="dimmed">
        {`Before finishing: open task ${position + 1} of ${taskIds.length}`}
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
          onDone={() => (position + 1 < taskIds.length ? setPosition(position + 1) : onFinish())}
        />
      </div>
    </Dialog>
  );
}

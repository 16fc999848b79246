import { Text } from "@mantine/core";
import { type ReactNode, useState } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import { obstacleTo } from "../../../content/permissions.ts";
import { packageStatus } from "../../../content/progress.ts";
import { resultProperty } from "../../../content/work.ts";
import { NOT_APPLICABLE, type PropertyDefinition } from "../../../model/definition.ts";
import { t } from "../../ui/language.ts";
import { Dialog } from "../editors/dialog.tsx";
import { type SideAction, ValueForm } from "../editors/value-form.tsx";
import { type Plant, usePlant } from "../field-context.ts";

const NOT_APPLICABLE_ACTION: SideAction = { label: t("Not applicable"), sets: { [NOT_APPLICABLE]: true } };

/** Something to ask for before a package is finished: an open task's result, or the package's own signature. */
export interface Prompt {
  object: ContentObject;
  property: PropertyDefinition;
}

export function missingSignatures({ device, model }: Plant, object: ContentObject): Prompt[] {
  const isMissing = ({ name, type, readOnly, hidden }: PropertyDefinition): boolean =>
    type === "signature" && !readOnly && !hidden && !(name in object.values) && !obstacleTo(device.actor, object, name);
  return model
    .class(object.class)
    .properties.filter(isMissing)
    .map((property) => ({ object, property }));
}

/** The first that is not asked yet and can be answered. An answer may unlock a task, or make one unnecessary. */
export function nextPrompt(plant: Plant, object: ContentObject, asked: Prompt[]): Prompt | undefined {
  const { device, graph, model } = plant;
  const ofTasks = packageStatus(graph, object).openTasks.flatMap((task) => {
    const property = resultProperty(model, task);
    return property && !obstacleTo(device.actor, task, property.name) ? { object: task, property } : [];
  });
  const isNew = (prompt: Prompt): boolean =>
    !asked.some((each) => each.object.id === prompt.object.id && each.property.name === prompt.property.name);
  return [...ofTasks, ...missingSignatures(plant, object)].find(isNew);
}

interface FinishDialogProps {
  object: ContentObject;
  first: Prompt;
  onFinish(): void;
  /** The user has changed their mind. What they entered so far stays, and the package stays open. */
  onClose(): void;
}

/** Asks for each open task and signature in turn, and then finishes, so that the message to the ERP has these too. */
export function FinishDialog({ object, first, onFinish, onClose }: FinishDialogProps): ReactNode {
  const plant = usePlant();
  const { graph, display } = plant;
  const [asked, setAsked] = useState([first]);
  const { object: subject, property } = asked.at(-1) ?? first;
  const isTask = subject.id !== object.id;

  function goOn(): void {
    const next = nextPrompt(plant, graph.get(object.id) ?? object, asked);
    if (next) setAsked([...asked, next]);
    else onFinish();
  }
  const left = packageStatus(graph, object).openTasks.filter(
    ({ id }) => !asked.some((each) => each.object.id === id),
  ).length;
  const title = (
    <>
      <Text component="span" display="block" size="sm" c="dimmed">
        {isTask
          ? t("Before finishing: open task {0} of {1}", asked.length, asked.length + left)
          : t("Before finishing")}
      </Text>
      {isTask ? display.title(subject) : property.label}
    </>
  );
  const sideActions = [...(isTask ? [NOT_APPLICABLE_ACTION] : []), { label: t("Leave empty") }];
  return (
    <Dialog key={asked.length} title={title} onClose={onClose}>
      <div className="settling">
        <ValueForm
          object={subject}
          property={property}
          hint={isTask ? display.subtitle(subject) : undefined}
          sideActions={sideActions}
          onDone={goOn}
        />
      </div>
    </Dialog>
  );
}

import { Anchor, Button, Text } from "@mantine/core";
import { IconBan, IconCircle, IconCircleCheckFilled, IconInfoCircle } from "@tabler/icons-react";
import { type MouseEvent, type ReactNode, useRef } from "react";
import { Link } from "wouter";
import type { ContentObject } from "../../../content/objects.ts";
import { isNotApplicable, resultProperty, taskState } from "../../../content/work.ts";
import { NOT_APPLICABLE, type PropertyDefinition, type Value } from "../../../model/definition.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import type { Destination } from "../browse/place.ts";
import { YES_OR_NO } from "../editors/choice-editors.tsx";
import { usePlant } from "../field-context.ts";

const MARKS = {
  open: { icon: IconCircle, label: "Open", color: "var(--mantine-color-dimmed)" },
  finished: { icon: IconCircleCheckFilled, label: "Finished", color: "var(--mantine-color-green-8)" },
  information: { icon: IconInfoCircle, label: "Information", color: "var(--mantine-color-blue-text)" },
};

/** Gloves tap twice. A second tap within this time must not undo the first. */
export const DOUBLE_TAP_MS = 700;

const CONTROL = { h: "var(--touch)", size: "md", px: "sm" } as const;

interface TaskRowProps {
  task: ContentObject;
  details: Destination;
  onEdit(): void;
}

/** A task with its result right on the row: yes and no take one tap, and so does "not applicable". */
export function TaskRow({ task, details, onEdit }: TaskRowProps): ReactNode {
  const { device, model, display } = usePlant();
  const saving = useAction();
  const state = taskState(model, task);
  const property = resultProperty(model, task);
  const { icon: Mark, label, color } = MARKS[state];
  const isSkipped = isNotApplicable(task);
  const set = (name: string, value: Value | null): void => saving.run(() => device.setProperty(task.id, name, value));

  const lastToggle = useRef(Number.NEGATIVE_INFINITY);
  function toggleNotApplicable({ timeStamp }: MouseEvent): void {
    if (timeStamp - lastToggle.current < DOUBLE_TAP_MS) return;
    lastToggle.current = timeStamp;
    set(NOT_APPLICABLE, isSkipped ? null : true);
  }

  return (
    <div className="row task">
      <div className="task-text">
        <Mark size={28} color={color} className="fixed" role="img" aria-label={label} />
        <div className="grow">
          <Anchor component={Link} {...details} c="inherit" fw={500} lh={1.3}>
            {display.title(task)}
          </Anchor>
          <Text size="sm" c="dimmed">
            {display.subtitle(task)}
          </Text>
        </div>
      </div>
      <div className="task-controls">
        {property && (
          <Result
            task={task}
            property={property}
            isNeeded={state === "open"}
            onSet={(value) => set(property.name, value)}
            onEdit={onEdit}
          />
        )}
        {state !== "information" && (
          <Button
            {...CONTROL}
            className="fixed"
            variant={isSkipped ? "filled" : "default"}
            aria-label="N/A: not applicable"
            aria-pressed={isSkipped}
            leftSection={<IconBan size={20} />}
            styles={{ section: { marginInlineEnd: 6 } }}
            onClick={toggleNotApplicable}
          >
            N/A
          </Button>
        )}
      </div>
      <ErrorText error={saving.error} />
    </div>
  );
}

interface ResultProps {
  task: ContentObject;
  property: PropertyDefinition;
  isNeeded: boolean;
  onSet(value: Value | null): void;
  onEdit(): void;
}

function Result({ task, property, isNeeded, onSet, onEdit }: ResultProps): ReactNode {
  const { display } = usePlant();
  const value = task.values[property.name];
  if (property.type === "boolean") {
    // A second tap on the same answer changes nothing: gloves tap twice. The task's details can clear it.
    return YES_OR_NO.map((choice) => (
      <Button
        {...CONTROL}
        key={choice.label}
        flex={1}
        disabled={property.readOnly}
        variant={value === choice.value ? "filled" : "default"}
        aria-pressed={value === choice.value}
        onClick={() => value === choice.value || onSet(choice.value)}
      >
        {choice.label}
      </Button>
    ));
  }

  const unit = display.unit(task, property);
  const prompt = property.list
    ? "Choose"
    : `${isNeeded ? "Enter" : "Add"} ${unit ? `value (${unit})` : property.label.toLowerCase()}`;
  return (
    <Button
      {...CONTROL}
      flex={1}
      miw={0}
      disabled={property.readOnly}
      variant={value === undefined ? "default" : "light"}
      onClick={onEdit}
    >
      <Text component="span" inherit truncate lh={1.4} fw={value === undefined ? 400 : 600}>
        {display.value(task, property) || prompt}
      </Text>
    </Button>
  );
}

import { Anchor, Button, Text } from "@mantine/core";
import {
  IconAlertCircleFilled,
  IconBan,
  IconCircle,
  IconCircleCheck,
  IconCircleCheckFilled,
  IconInfoCircle,
  IconLock,
} from "@tabler/icons-react";
import { type MouseEvent, type ReactNode, useRef } from "react";
import { Link } from "wouter";
import { documentsOf } from "../../../content/documents.ts";
import type { ContentObject } from "../../../content/objects.ts";
import type { TaskFlow } from "../../../content/task-flow.ts";
import { hasProblem, isNotApplicable, resultProperty, taskRole } from "../../../content/work.ts";
import { AUTOMATIC, EVALUATED, EVALUATION, EVALUATION_ERROR, FAILED } from "../../../model/automatic-tasks.ts";
import { NOT_APPLICABLE, type PropertyDefinition, type Value } from "../../../model/definition.ts";
import { plural, t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { Area } from "../area.tsx";
import type { Destination } from "../browse/place.ts";
import { useObstacle } from "../browse/unlocking.ts";
import { answersTo } from "../editors/choice-editors.tsx";
import { usePlant } from "../field-context.ts";
import { Remark } from "../parts.tsx";
import { ValueNotes } from "../values/value-notes.tsx";
import { TaskDelivery } from "./delivery.tsx";
import { FaultOffer } from "./fault-offer.tsx";

const MARKS = {
  open: { icon: IconCircle, label: t("Open"), color: "var(--mantine-color-dimmed)" },
  waiting: { icon: IconLock, label: t("Waiting"), color: "var(--mantine-color-dimmed)" },
  finished: { icon: IconCircleCheckFilled, label: t("Finished"), color: "var(--mantine-color-green-8)" },
  problem: { icon: IconAlertCircleFilled, label: t("Finished with a problem"), color: "var(--mantine-color-red-8)" },
  unnecessary: { icon: IconCircleCheck, label: t("Not necessary"), color: "var(--mantine-color-green-8)" },
  information: { icon: IconInfoCircle, label: t("Information"), color: "var(--mantine-color-blue-text)" },
};

/** Gloves tap twice. A second tap within this time must not undo the first. */
export const DOUBLE_TAP_MS = 700;

const CONTROL = { h: "var(--touch)", size: "md", px: "sm" } as const;

interface TaskRowProps {
  task: ContentObject;
  flow: TaskFlow;
  details: Destination;
  onEdit(): void;
  onReportFault(): void;
}

/** A task with its result right on the row: yes and no take one tap, and so does "not applicable". */
export function TaskRow({ task, flow, details, onEdit, onReportFault }: TaskRowProps): ReactNode {
  const { device, graph, model, display } = usePlant();
  const saving = useAction();
  const state = flow.stateOf(task);
  const property = resultProperty(model, task);
  const obstacle = useObstacle(task)(property?.name);
  const awaited = flow.awaitedBy(task).map((each) => display.title(each));
  const [isWaiting, isUnnecessary, isProblem] = [awaited.length > 0, flow.isUnnecessary(task), hasProblem(model, task)];
  const {
    icon: Mark,
    label,
    color,
  } = MARKS[isProblem ? "problem" : isUnnecessary ? "unnecessary" : isWaiting && state === "open" ? "waiting" : state];
  const isAutomatic = AUTOMATIC[taskRole(model, task)?.kind ?? "check"] !== undefined;
  const isSkipped = isNotApplicable(task);
  const documents = documentsOf(graph, task).length;
  // What needs the password goes through the dialog that asks for it.
  const set = (name: string, value: Value | null): void =>
    property?.reauthenticate ? onEdit() : saving.run(() => device.setProperty(task.id, name, value));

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
          <Remark>{display.subtitle(task)}</Remark>
          {isWaiting && <Remark>{t("After: {0}", awaited.join(", "))}</Remark>}
          {isUnnecessary && <Remark>{t("Not necessary: enough of its group are done.")}</Remark>}
          {property && <ValueNotes object={task} property={property} />}
          <TaskDelivery task={task} />
          {documents > 0 && <Remark>{plural(documents, "{0} document", "{0} documents")}</Remark>}
        </div>
      </div>
      <div className="task-controls">
        {property && isAutomatic && <Evaluation task={task} property={property} />}
        {property && !isAutomatic && (
          <Area selector="taskProperty" subject={{ object: task, property }}>
            <Result
              task={task}
              property={property}
              isLocked={!!obstacle || !!property.readOnly}
              onSet={(value) => set(property.name, value)}
              onEdit={onEdit}
            />
          </Area>
        )}
        {state !== "information" && !(isAutomatic && task.values[EVALUATION] === EVALUATED && !isSkipped) && (
          <Button
            {...CONTROL}
            className="fixed"
            disabled={!!obstacle}
            variant={isSkipped ? "filled" : "default"}
            aria-label={t("N/A: not applicable")}
            aria-pressed={isSkipped}
            leftSection={<IconBan size={20} />}
            styles={{ section: { marginInlineEnd: 6 } }}
            onClick={toggleNotApplicable}
          >
            {t("N/A")}
          </Button>
        )}
      </div>
      {isProblem && <FaultOffer task={task} onReport={onReportFault} />}
      <ErrorText error={saving.error ?? task.values[EVALUATION_ERROR]?.toString()} />
    </div>
  );
}

function Evaluation({ task, property }: { task: ContentObject; property: PropertyDefinition }): ReactNode {
  const result = usePlant().display.value(task, property);
  return (
    <Text className="grow" fw={result ? 600 : 400} c={result ? undefined : "dimmed"} style={{ alignSelf: "center" }}>
      {result
        ? `= ${result}`
        : t(
            task.values[EVALUATION] === FAILED
              ? "Cannot be worked out. Check its inputs."
              : "Worked out once its inputs have values",
          )}
    </Text>
  );
}

interface ResultProps {
  task: ContentObject;
  property: PropertyDefinition;
  isLocked: boolean;
  onSet(value: Value | null): void;
  onEdit(): void;
}

export function Result({ task, property, isLocked, onSet, onEdit }: ResultProps): ReactNode {
  const { model, display } = usePlant();
  const value = task.values[property.name];
  if (property.type === "boolean") {
    const choices = answersTo(model, task, property);
    // A second tap on the same answer changes nothing: gloves tap twice. The task's details can clear it.
    return choices.map((choice) => (
      <Button
        {...CONTROL}
        key={choice.label}
        flex={1}
        disabled={isLocked}
        variant={value === choice.value ? "filled" : "default"}
        aria-pressed={value === choice.value}
        onClick={() => value === choice.value || onSet(choice.value)}
      >
        {choice.label}
      </Button>
    ));
  }
  const unit = display.unit(task, property);
  const prompt =
    property.list || property.options ? t("Choose") : unit ? t("Enter value ({0})", unit) : `${property.label} …`;
  return (
    <Button
      {...CONTROL}
      flex={1}
      miw={0}
      disabled={isLocked}
      data-filled={value !== undefined}
      variant={value === undefined ? "default" : "light"}
      onClick={onEdit}
    >
      <Text component="span" inherit truncate lh={1.4} fw={value === undefined ? 400 : 600}>
        {display.valueAs(task, property, value ?? null) || prompt}
      </Text>
    </Button>
  );
}

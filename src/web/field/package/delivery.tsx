import { Alert } from "@mantine/core";
import {
  IconAlertTriangle,
  IconCircleCheck,
  IconClock,
  IconDeviceMobile,
  IconInfoCircle,
  type TablerIcon,
} from "@tabler/icons-react";
import type { ReactNode } from "react";
import type { ContentObject, Delivery } from "../../../content/objects.ts";
import { isPackageFinished, packageIdOf, tasksOf } from "../../../content/work.ts";
import { t } from "../../ui/language.ts";
import { usePlant } from "../field-context.ts";
import { Remark } from "../parts.tsx";

interface Note {
  key: string;
  icon: TablerIcon;
  color: string;
  short: string;
  text: string;
}

const ON_DEVICE: Note = {
  key: "device",
  icon: IconDeviceMobile,
  color: "yellow",
  short: t("Not sent yet"),
  text: t("Saved on this device, and not sent yet."),
};

const SENT_BEFORE: Note = {
  key: "before",
  icon: IconInfoCircle,
  color: "gray",
  short: t("Sent before"),
  text: t("This package was finished and sent before. Finishing it again sends it again."),
};

/** What needs a person comes first. */
const URGENCY: Delivery["state"][] = ["failed", "dismissed", "waiting", "delivered"];

function noteOf({ state, reference, reason = "", failure }: Delivery): Omit<Note, "key"> {
  if (state === "failed" && failure === "refused")
    return {
      icon: IconAlertTriangle,
      color: "red",
      short: t("Refused by the ERP"),
      text: t("The ERP refused it: {0}", reason),
    };
  if (state === "failed" && failure === "inDoubt") {
    const text = t("The ERP did not answer, and may have it. The operator will check: do not enter it again.");
    return { icon: IconAlertTriangle, color: "yellow", short: t("Being checked"), text };
  }
  switch (state) {
    case "delivered":
      return {
        icon: IconCircleCheck,
        color: "green",
        short: t("In the ERP"),
        text: reference ? t("The ERP has it: document {0}.", reference) : t("The ERP has it."),
      };
    case "failed":
      return {
        icon: IconAlertTriangle,
        color: "yellow",
        short: t("Not in the ERP yet"),
        text: t("The ERP has not taken it yet. Your results are safe on the server, and the operator can see this."),
      };
    case "dismissed":
      return {
        icon: IconInfoCircle,
        color: "gray",
        short: t("Closed by the operator"),
        text: t(
          failure === "inDoubt"
            ? "The ERP gave no number for it. The operator has looked into that, and closed its message."
            : "The operator closed its message without delivering it.",
        ),
      };
    default:
      return {
        icon: IconClock,
        color: "blue",
        short: t("On its way"),
        text: t("The server has it. It is on its way to the ERP."),
      };
  }
}

function notesOf({ deliveries = {} }: ContentObject): Note[] {
  const entries = Object.entries(deliveries);
  return entries.map(([name, delivery]) => {
    const note = noteOf(delivery);
    return { ...note, key: name, text: entries.length > 1 ? `${name}: ${note.text}` : note.text };
  });
}

/** Where each task goes to the ERP by itself, one note stands for them all: that of the one which has got least far. */
function noteOfTasks(tasks: ContentObject[], titleOf: (task: ContentObject) => string): Note[] {
  const sent = tasks.flatMap((task) => Object.values(task.deliveries ?? {}).map((delivery) => ({ task, delivery })));
  const [first] = sent.toSorted((a, b) => URGENCY.indexOf(a.delivery.state) - URGENCY.indexOf(b.delivery.state));
  if (!first) return [];
  const note = { ...noteOf(first.delivery), key: "tasks" };
  const { state } = first.delivery;
  if (state === "delivered" && sent.length > 1)
    return [{ ...note, text: t("The ERP has all {0} results.", sent.length) }];
  return [
    state === "failed" || state === "dismissed" ? { ...note, text: `${titleOf(first.task)}. ${note.text}` } : note,
  ];
}

/** How far a finished package has got. While entries for it are unsent, what the ERP has is not the whole of it. */
export function useDeliveries(object: ContentObject): Note[] {
  const { device, graph, model, display } = usePlant();
  if (!isPackageFinished(model, object)) return object.deliveries ? [SENT_BEFORE] : [];
  const isBehind = device.pending().some(({ mutation }) => {
    const edited = graph.get(mutation.object);
    return edited && (edited.id === object.id || packageIdOf(model, edited) === object.id);
  });
  if (isBehind) return [ON_DEVICE];
  return [...notesOf(object), ...noteOfTasks(tasksOf(graph, object.id), (task) => display.title(task))];
}

/** The same for an object that goes by itself, such as a reading or a fault report. */
function useOwnDeliveries(object: ContentObject): Note[] {
  const { device } = usePlant();
  if (!object.deliveries) return [];
  return device.pending().some(({ mutation }) => mutation.object === object.id) ? [ON_DEVICE] : notesOf(object);
}

function alerts(notes: Note[], radius?: number): ReactNode {
  return notes.map(({ key, icon: Icon, color, text }) => (
    <Alert key={key} role="status" color={color} icon={<Icon />} p="xs" radius={radius} className="fixed">
      {text}
    </Alert>
  ));
}

export function DeliveryNotes({ object }: { object: ContentObject }): ReactNode {
  return alerts(useDeliveries(object));
}

export function DeliveryBar({ object }: { object: ContentObject }): ReactNode {
  return alerts(useOwnDeliveries(object), 0);
}

export function TaskDelivery({ task }: { task: ContentObject }): ReactNode {
  return useOwnDeliveries(task).map(({ key, color, short, text }) => (
    <Remark key={key} color={color === "red" ? color : "dimmed"}>
      {color === "red" || color === "green" ? text : short}
    </Remark>
  ));
}

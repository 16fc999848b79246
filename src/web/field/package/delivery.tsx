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
import { isPackageFinished, packageIdOf } from "../../../content/work.ts";
import { usePlant } from "../field-context.ts";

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
  short: "Not sent yet",
  text: "Saved on this device. It is sent as soon as there is a network.",
};

const SENT_BEFORE: Note = {
  key: "before",
  icon: IconInfoCircle,
  color: "gray",
  short: "Sent before",
  text: "This package was finished and sent before. Finishing it again sends it again.",
};

function noteOf({ state, reference }: Delivery): Omit<Note, "key"> {
  switch (state) {
    case "delivered":
      return {
        icon: IconCircleCheck,
        color: "green",
        short: "In the ERP",
        text: `The ERP has it${reference ? `: document ${reference}` : ""}.`,
      };
    case "failed":
      return {
        icon: IconAlertTriangle,
        color: "yellow",
        short: "Not in the ERP yet",
        text: "The ERP has not taken it yet. Your results are safe on the server, and the operator can see this.",
      };
    case "dismissed":
      return {
        icon: IconInfoCircle,
        color: "gray",
        short: "Closed by the operator",
        text: "The operator closed its message without delivering it.",
      };
    default:
      return {
        icon: IconClock,
        color: "blue",
        short: "On its way",
        text: "The server has it. It is on its way to the ERP.",
      };
  }
}

/** How far a finished package has got. While entries for it are unsent, what the ERP has is not the whole of it. */
export function useDeliveries(object: ContentObject): Note[] {
  const { device, graph, model } = usePlant();
  if (!isPackageFinished(model, object)) return object.deliveries ? [SENT_BEFORE] : [];
  const isBehind = device.pending().some(({ mutation }) => {
    const edited = graph.get(mutation.object);
    return edited && (edited.id === object.id || packageIdOf(model, edited) === object.id);
  });
  if (isBehind) return [ON_DEVICE];

  const deliveries = Object.entries(object.deliveries ?? {});
  return deliveries.map(([name, delivery]) => {
    const note = noteOf(delivery);
    return { ...note, key: name, text: deliveries.length > 1 ? `${name}: ${note.text}` : note.text };
  });
}

export function DeliveryNotes({ object }: { object: ContentObject }): ReactNode {
  return useDeliveries(object).map(({ key, icon: Icon, color, text }) => (
    <Alert key={key} role="status" color={color} icon={<Icon />} p="xs">
      {text}
    </Alert>
  ));
}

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
import { t } from "../../ui/language.ts";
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

function noteOf({ state, reference }: Delivery): Omit<Note, "key"> {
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
        text: t("The operator closed its message without delivering it."),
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

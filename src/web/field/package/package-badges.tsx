import { Badge, Group } from "@mantine/core";
import type { ReactNode } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import { type PackageStatus, packageStatus } from "../../../content/work.ts";
import { usePlant } from "../field-context.ts";
import { useDeliveries } from "./delivery.tsx";

export function describeStatus({ openTasks, total }: PackageStatus): string {
  if (total === 0) return "No task to do";
  return openTasks.length === 0 ? "All tasks done" : `${total - openTasks.length} of ${total} tasks done`;
}

/** A package's two statuses and its way to the ERP, small enough for a list. */
export function PackageBadges({ object }: { object: ContentObject }): ReactNode {
  const status = packageStatus(usePlant().graph, object);
  const deliveries = useDeliveries(object);
  return (
    <Group gap={6} mt={4}>
      {status.finished && (
        <Badge size="lg" px={8} color="green">
          Finished
        </Badge>
      )}
      <Badge size="lg" px={8} color={status.technicallyFinished ? "green" : status.finished ? "yellow" : "gray"}>
        {describeStatus(status)}
      </Badge>
      {deliveries.map(({ key, color, short }) => (
        <Badge key={key} size="lg" px={8} color={color}>
          {short}
        </Badge>
      ))}
    </Group>
  );
}

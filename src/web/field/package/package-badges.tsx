import { Group } from "@mantine/core";
import type { ReactNode } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import { type PackageStatus, packageStatus } from "../../../content/progress.ts";
import { isConfirmed, isInTemplate } from "../../../content/work.ts";
import { formatShare } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { usePlant } from "../field-context.ts";
import { useDeliveries } from "./delivery.tsx";
import { ProblemBadge, SmallBadge } from "./figures.tsx";

export function describeStatus({ openTasks, total, technicallyFinished, progress, packages }: PackageStatus): string {
  if (packages > 0) return t("{0} done", formatShare(progress));
  if (total === 0) return t("No task to do");
  return technicallyFinished ? t("All tasks done") : t("{0} of {1} tasks done", total - openTasks.length, total);
}

/** A package's statuses and its way to the ERP, small enough for a list. */
export function PackageBadges({ object }: { object: ContentObject }): ReactNode {
  const { graph, model } = usePlant();
  const status = packageStatus(graph, object);
  const deliveries = useDeliveries(object);
  if (isInTemplate(graph, object)) return <SmallBadge color="blue">{t("Template")}</SmallBadge>;
  return (
    <Group gap={6} mt={4}>
      {status.finished && (
        <SmallBadge color="green">{t(isConfirmed(model, object) ? "Confirmed" : "Finished")}</SmallBadge>
      )}
      <SmallBadge color={status.technicallyFinished ? "green" : status.finished ? "yellow" : "gray"}>
        {describeStatus(status)}
      </SmallBadge>
      <ProblemBadge problems={status.problems} />
      {deliveries.map(({ key, color, short }) => (
        <SmallBadge key={key} color={color}>
          {short}
        </SmallBadge>
      ))}
    </Group>
  );
}

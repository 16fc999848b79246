import { Badge, Group, Progress, Text } from "@mantine/core";
import type { ReactNode } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import { type Figures, rollUp } from "../../../content/progress.ts";
import type { ViewDefinition } from "../../../model/definition.ts";
import { formatShare } from "../../ui/format.ts";
import { plural, t } from "../../ui/language.ts";
import { type Plant, usePlant } from "../field-context.ts";
import { TimelineBar, timelineOf } from "./timeline.tsx";

const rolledUp = new WeakMap<Plant, Map<string, Map<string, Figures>>>();

/** Gives the figures of the work below an object. A branch that is only partly here has none, since they would mislead. */
export function useRollUp(view: ViewDefinition): (object: ContentObject) => Figures | undefined {
  const plant = usePlant();
  const byView = rolledUp.get(plant) ?? new Map<string, Map<string, Figures>>();
  const figures = byView.get(view.name) ?? rollUp(plant.graph, view);
  rolledUp.set(plant, byView.set(view.name, figures));
  return ({ id }) => (figures.has(id) && plant.device.covers(id, true) ? figures.get(id) : undefined);
}

export function SmallBadge({ color, children }: { color: string; children: ReactNode }): ReactNode {
  return (
    <Badge size="lg" px={8} color={color}>
      {children}
    </Badge>
  );
}

export function ProblemBadge({ problems }: { problems: number }): ReactNode {
  return problems > 0 && <SmallBadge color="red">{plural(problems, "{0} problem", "{0} problems")}</SmallBadge>;
}

export function FigureBadges({ figures }: { figures: Figures }): ReactNode {
  return (
    <Group gap={6} mt={4}>
      <SmallBadge color={figures.progress === 1 ? "green" : "gray"}>
        {t("{0} done", formatShare(figures.progress))}
      </SmallBadge>
      <ProblemBadge problems={figures.problems} />
    </Group>
  );
}

/** The work done, and within it the work confirmed. */
export function ProgressBar({ figures: { progress, confirmed } }: { figures: Figures }): ReactNode {
  const signedOff = Math.min(confirmed, progress);
  return (
    <Progress.Root aria-hidden>
      <Progress.Section withAria={false} value={100 * signedOff} color="green.8" />
      <Progress.Section withAria={false} value={100 * (progress - signedOff)} />
    </Progress.Root>
  );
}

export function FigureBar({ object, view }: { object: ContentObject; view: ViewDefinition }): ReactNode {
  const { model } = usePlant();
  const figures = useRollUp(view)(object);
  const timeline = timelineOf(model, [object]);
  if (!figures && !timeline) return null;
  return (
    <section aria-label={t("Work below")} className="package-bar">
      {figures && (
        <>
          <Group gap="xs" mb={4}>
            <Text size="sm" className="grow">
              {t("{0} done", formatShare(figures.progress))} · {t("{0} confirmed", formatShare(figures.confirmed))}
            </Text>
            <ProblemBadge problems={figures.problems} />
          </Group>
          <ProgressBar figures={figures} />
        </>
      )}
      {timeline && <TimelineBar object={object} timeline={timeline} figures={figures} />}
    </section>
  );
}

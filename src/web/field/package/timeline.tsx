import type { ReactNode } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import { type Figures, packageStatus } from "../../../content/progress.ts";
import { packageRole } from "../../../content/work.ts";
import { END, START } from "../../../model/classifications.ts";
import type { Model } from "../../../model/model.ts";
import { formatDay, today } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { usePlant } from "../field-context.ts";
import { Remark } from "../parts.tsx";

/** In days since 1970. `to` is the day after the last. */
export interface Timeline {
  from: number;
  to: number;
}

const dayNumber = (day: string): number => Date.parse(day) / 86_400_000;

function datesOf(model: Model, { class: className, values }: ContentObject): [start: string, end: string] | undefined {
  const [start, end] = [values[START], values[END]];
  return model.has(className, "project") && typeof start === "string" && typeof end === "string" && start <= end
    ? [start, end]
    : undefined;
}

/** The span of these objects' dates, so that their bars share one scale. */
export function timelineOf(model: Model, objects: ContentObject[]): Timeline | undefined {
  if (model.classesWith("project").length === 0) return undefined;
  const days = objects.flatMap((object) => datesOf(model, object) ?? []).sort();
  const [first, last] = [days[0], days.at(-1)];
  return first && last ? { from: dayNumber(first), to: dayNumber(last) + 1 } : undefined;
}

/** An object's dates as a bar that its progress fills, with a mark for today. */
export function TimelineBar({
  object,
  timeline: { from, to },
  figures,
}: {
  object: ContentObject;
  timeline: Timeline;
  figures?: Figures | undefined;
}): ReactNode {
  const { graph, model } = usePlant();
  const dates = datesOf(model, object);
  if (!dates) return null;
  const [start, end, now] = [dayNumber(dates[0]), dayNumber(dates[1]) + 1, dayNumber(today()) + 0.5];
  const { progress = 0 } = (packageRole(model, object) ? packageStatus(graph, object) : figures) ?? {};
  const share = (days: number): string => `${(100 * days) / (to - from)}%`;
  const isLate = now > end && progress < 1;
  return (
    <>
      <div className="timeline" aria-hidden>
        <div
          className="timeline-span"
          data-late={isLate}
          style={{ left: share(start - from), width: share(end - start) }}
        >
          <div style={{ width: `${100 * progress}%` }} />
        </div>
        {now >= from && now <= to && <div className="timeline-today" style={{ left: share(now - from) }} />}
      </div>
      <Remark color={isLate ? "red" : "dimmed"}>
        {formatDay(dates[0])} – {formatDay(dates[1])} {isLate && `· ${t("Overdue")}`}
      </Remark>
    </>
  );
}

import { Text } from "@mantine/core";
import { IconCloudDownload, IconLock, IconPaperclip } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { documentsOf } from "../../../content/documents.ts";
import type { ContentObject } from "../../../content/objects.ts";
import type { Figures } from "../../../content/progress.ts";
import { packageRole } from "../../../content/work.ts";
import { CHECKED_OUT_BY } from "../../../model/classifications.ts";
import { formatCount } from "../../ui/format.ts";
import { plural, t } from "../../ui/language.ts";
import { Area } from "../area.tsx";
import { usePlant } from "../field-context.ts";
import { FigureBadges } from "../package/figures.tsx";
import { PackageBadges } from "../package/package-badges.tsx";
import { type Timeline, TimelineBar } from "../package/timeline.tsx";
import { ClassIcon } from "./class-icon.tsx";
import { type Destination, STEP } from "./place.ts";

interface ObjectRowProps {
  object: ContentObject;
  to: Destination;
  isSelected?: boolean;
  /** Undefined when the device cannot know. */
  childCount: number | undefined;
  figures?: Figures | undefined;
  timeline?: Timeline | undefined;
  /** Where it belongs, for a list that mixes places. */
  place?: string | undefined;
}

export function ObjectRow({ object, to, isSelected, childCount, figures, timeline, place }: ObjectRowProps): ReactNode {
  const { model, display } = usePlant();
  const { icon, label } = model.class(object.class);
  const isPackage = packageRole(model, object) !== undefined;
  return (
    <Link className="row" aria-current={isSelected} {...to}>
      <ClassIcon icon={icon} color={isPackage ? "petrol" : "gray"} />
      <div className="grow">
        <Text fw={500} lh={1.3}>
          {display.title(object)}
        </Text>
        <Text size="sm" c="dimmed" lineClamp={2}>
          {[place, display.subtitle(object)].filter(Boolean).join(" · ") || label}
        </Text>
        {isPackage ? <PackageBadges object={object} /> : figures && <FigureBadges figures={figures} />}
        {timeline && <TimelineBar object={object} timeline={timeline} figures={figures} />}
      </div>
      <Area selector="indicators" subject={{ object }}>
        <Indicators object={object} childCount={childCount} />
      </Area>
    </Link>
  );
}

export function Indicators({ object, childCount }: Pick<ObjectRowProps, "object" | "childCount">): ReactNode {
  const { graph, model } = usePlant();
  const documents = documentsOf(graph, object).length;
  const holder = model.has(object.class, "exclusive") && object.values[CHECKED_OUT_BY];
  return (
    <Text component="span" size="sm" c="dimmed" className="row-marks">
      {holder && <IconLock size={18} role="img" aria-label={t("Checked out by {0}", holder)} />}
      {documents > 0 && (
        <span role="img" aria-label={plural(documents, "{0} document", "{0} documents")}>
          <IconPaperclip size={16} />
          {documents}
        </span>
      )}
      {childCount === undefined ? (
        <IconCloudDownload size={18} role="img" aria-label={t("Not downloaded")} />
      ) : (
        childCount > 0 && formatCount(childCount)
      )}
    </Text>
  );
}

/** For a list outside the hierarchy. */
export function FlatRow({ object }: { object: ContentObject }): ReactNode {
  const { graph, model, display } = usePlant();
  const link = model
    .class(object.class)
    .properties.find(({ name, type, hidden }) => type === "link" && !hidden && graph.get(String(object.values[name])));
  const to = { href: `/objects/${object.id}`, state: STEP };
  return (
    <Area selector="childItem" subject={{ object }} to={to}>
      <ObjectRow object={object} to={to} childCount={0} place={link && display.value(object, link)} />
    </Area>
  );
}

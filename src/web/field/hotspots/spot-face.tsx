import {
  IconAlertTriangle,
  IconArrowUpRight,
  IconCamera,
  IconCheck,
  IconPaperclip,
  IconPlayerPlay,
  IconSignature,
  IconTool,
  type TablerIcon,
} from "@tabler/icons-react";
import type { CSSProperties, ReactNode } from "react";
import type { Box } from "../../../content/hotspots-geometry.ts";
import type { ContentObject } from "../../../content/objects.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import { formatRounded } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { isPlayable } from "../documents/player.tsx";
import { usePlant } from "../field-context.ts";
import { Ink } from "../values/ink.tsx";
import { useLive } from "../values/use-live.ts";
import type { SpotState } from "./spot-state.ts";
import type { ShownSpot } from "./spots.ts";

/** Beside the colour, which not everyone can tell apart. */
const BADGES: Partial<Record<SpotState["tone"], TablerIcon>> = {
  open: IconTool,
  done: IconCheck,
  problem: IconAlertTriangle,
};

export function placedAt({ left, top, width, height }: Box): CSSProperties {
  return { left: `${left}%`, top: `${top}%`, width: `${width}%`, height: `${height}%` };
}

/** What the app draws of a spot, unless a template does. It leaves the drawing below it readable. */
export function SpotFace({ spot, state }: { spot: ShownSpot; state: SpotState }): ReactNode {
  const { kind, target, property } = spot;
  const Badge = kind === "link" ? IconArrowUpRight : BADGES[state.tone];
  const isInName = property?.type !== "live";
  return (
    <>
      <span className="spot-face" data-tone={state.tone} data-field={!!property} aria-hidden={isInName}>
        {target && property && <FieldValue object={target} property={property} text={state.text} />}
      </span>
      {Badge && <Badge className="spot-badge" data-tone={state.tone} aria-hidden />}
    </>
  );
}

interface FieldProps {
  object: ContentObject;
  property: PropertyDefinition;
}

function FieldValue({ object, property, text }: FieldProps & { text: string }): ReactNode {
  const { model } = usePlant();
  const { name, type, label, multiline = false } = property;
  const value = object.values[name];
  if (type === "signature" || type === "drawing")
    return value ? <Ink path={String(value)} label={label} /> : <IconSignature className="spot-icon" aria-hidden />;
  if (type === "file") {
    const thumbnail = object.values[model.findPart(object.class, name, "thumbnail")?.name ?? ""];
    const Icon = !value ? IconCamera : isPlayable(text) ? IconPlayerPlay : IconPaperclip;
    return thumbnail ? (
      <img src={`data:image/jpeg;base64,${thumbnail}`} alt="" draggable={false} />
    ) : (
      <Icon className="spot-icon" aria-hidden />
    );
  }
  return (
    <span className="spot-value" data-multiline={multiline}>
      {type === "live" ? <LiveValue object={object} property={property} /> : text}
    </span>
  );
}

/** A reading that is not current would be taken for one, so it is left to the spot's dialog, which gives its age. */
function LiveValue({ object, property }: FieldProps): ReactNode {
  const { display } = usePlant();
  const { reading, isCurrent } = useLive(object)(property.name);
  const value = isCurrent ? (reading?.value ?? null) : null;
  if (typeof value === "number") return `${formatRounded(value)} ${display.unit(object, property)}`;
  return display.valueAs(object, property, value) || t("Not live");
}

import { Loader, Progress } from "@mantine/core";
import type { CSSProperties, ReactNode } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import { Moment } from "../../../expression/datum.ts";
import { subjectOf } from "../../../markup/view/views.ts";
import { FILE } from "../../../model/classifications.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import { useFileContent } from "../../field/documents/file-content.ts";
import { Thumbnail } from "../../field/documents/thumbnail.tsx";
import { Ink } from "../../field/values/ink.tsx";
import { formatDay, formatMoment } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { type ControlProps, captionOf, readerOf } from "./control.ts";

const EMPHASES: Record<string, CSSProperties> = { Bold: { fontWeight: 700 }, Italic: { fontStyle: "italic" } };

export function TextView({ element, drawing, style }: ControlProps): ReactNode {
  if (element.tag === "LineBreak") return <br />;
  const read = readerOf(element, drawing);
  const value = drawing.scope.get(element, "Text");
  const lines = read.number("MaxLines") || (/Ellipsis|Truncation/.test(read.text("TextWrapping")) ? 1 : undefined);
  return (
    <span
      className={lines ? "template-text clamped" : "template-text"}
      style={{ ...EMPHASES[element.tag], WebkitLineClamp: lines, ...style }}
      title={read.text("AutomationProperties.Name") || undefined}
    >
      {value instanceof Moment ? (value.isDay ? formatDay : formatMoment)(String(value)) : captionOf(value)}
      {element.children.map((child) => drawing.draw(child, drawing))}
    </span>
  );
}

export function ShapeView({ element, style }: ControlProps): ReactNode {
  return (
    <span
      className="template-shape"
      style={{ borderRadius: element.tag === "Ellipse" ? "50%" : undefined, ...style }}
    />
  );
}

export function ProgressView({ element, drawing, style }: ControlProps): ReactNode {
  const read = readerOf(element, drawing);
  const [least, most] = [read.number("Minimum") ?? 0, read.number("Maximum") ?? 100];
  const share = read.number("Progress") ?? ((read.number("Value") ?? least) - least) / (most - least || 1);
  return <Progress className="template-control" size="lg" aria-label={read.name()} value={100 * share} style={style} />;
}

export function BusyView({ element, drawing, style }: ControlProps): ReactNode {
  return (
    readerOf(element, drawing).truth("IsActive") && <Loader role="status" aria-label={t("Loading")} style={style} />
  );
}

/** Only what the plant holds: a document, or a property with a picture or a signature. */
export function ImageView({ element, drawing, style }: ControlProps): ReactNode {
  const subject = subjectOf(drawing.scope.get(element, "Source"));
  if (!subject || !("object" in subject)) return null;
  const { object, property } = subject;
  return (
    <span className="template-image" style={style}>
      {property ? (
        <Picture object={object} property={property} />
      ) : (
        FILE in object.values && <Thumbnail document={object} />
      )}
    </span>
  );
}

function Picture({
  object,
  property: { name, type, label },
}: {
  object: ContentObject;
  property: PropertyDefinition;
}): ReactNode {
  const value = object.values[name];
  const { url } = useFileContent(object, name, type === "file" && value !== undefined);
  if (type !== "signature" && type !== "drawing") return url && <img src={url} alt={label} />;
  return (
    value && (
      <span className="ink-sheet small">
        <Ink path={String(value)} label={label} />
      </span>
    )
  );
}

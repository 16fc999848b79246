import { Box, UnstyledButton } from "@mantine/core";
import { IconChartLine, IconDownload, IconLock, IconPencil } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { warningOf } from "../../../content/bounds.ts";
import { isShown } from "../../../content/conditions.ts";
import { type ContentObject, linkOf, mayRead } from "../../../content/objects.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import { parseChart } from "../../../model/formats/chart.ts";
import { parsePosition } from "../../../model/formats/geo.ts";
import { formatAge, formatRounded } from "../../ui/format.ts";
import { problemText, t } from "../../ui/language.ts";
import { saveAs } from "../../ui/save-as.ts";
import { Area } from "../area.tsx";
import { LevelGate } from "../browse/level.tsx";
import { STEP } from "../browse/place.ts";
import { fromBase64 } from "../documents/file-content.ts";
import { FileState } from "../documents/thumbnail.tsx";
import { Dialog } from "../editors/dialog.tsx";
import type { Plant } from "../field-context.ts";
import { usePlant } from "../field-context.ts";
import { PlantMap } from "../map/plant-map.tsx";
import { Expander, Labelled, LinkRow, Remark, RowButton, RowIcon } from "../parts.tsx";
import { Ink } from "./ink.tsx";
import { LineChart } from "./line-chart.tsx";
import type { Live } from "./use-live.ts";
import { ValueNotes } from "./value-notes.tsx";

export interface PropertyRowProps {
  object: ContentObject;
  property: PropertyDefinition;
  addressOf(id: string): string;
  live(property: string): Live;
  /** Absent when it cannot be edited now. */
  onEdit: (() => void) | undefined;
}

export function visibleProperties(
  { graph, model }: Pick<Plant, "graph" | "model">,
  object: ContentObject,
): PropertyDefinition[] {
  const { properties } = model.class(object.class);
  const isSet = ({ name }: PropertyDefinition): boolean =>
    properties.some((each) => (each.part?.of ?? each.name) === name && each.name in object.values);
  return properties.filter(
    (each) =>
      !each.hidden &&
      isShown(graph, object, each) &&
      mayRead(object, each.name) &&
      (!each.readOnly || each.default !== undefined || isSet(each)),
  );
}

/** A property with the display that fits its kind. */
export function PropertyRow(props: PropertyRowProps): ReactNode {
  const { object, property, onEdit } = props;
  const { display } = usePlant();
  const { name, type, label } = property;
  const value = object.values[name];
  const content = (
    <Labelled label={label} text={display.value(object, property)}>
      {(type === "signature" || type === "drawing") && value && (
        <span className="ink-sheet small">
          <Ink path={String(value)} label={label} />
        </span>
      )}
      {type === "file" && <FileState value={value} />}
      <ValueNotes object={object} property={property} />
    </Labelled>
  );
  const pencil = onEdit && <RowButton icon={IconPencil} label={t("Edit {0}", label)} onClick={onEdit} />;

  if (value !== undefined) {
    if (type === "link") return <LinkedRow {...props} pencil={pencil} />;
    if (type === "live") return <LiveRow {...props} />;
    if (type === "chart") return <ChartRow {...props}>{content}</ChartRow>;
    if (type === "file") {
      return (
        <div className="split-row">
          <LinkRow href={`/documents/${object.id}?property=${encodeURIComponent(name)}`}>{content}</LinkRow>
          {pencil}
        </div>
      );
    }
  }
  const position = type === "geo" ? parsePosition(String(value)) : undefined;
  const row = onEdit ? (
    <UnstyledButton className="row" data-type={type} onClick={onEdit}>
      {content}
      <RowIcon icon={property.reauthenticate ? IconLock : IconPencil} />
    </UnstyledButton>
  ) : (
    <div className="row" data-type={type}>
      {content}
    </div>
  );
  return (
    <>
      <div className="split-row">
        {row}
        {(type === "bytes" || type === "xml") && value && (
          <RowButton
            icon={IconDownload}
            label={t("Save {0} as a file", label)}
            onClick={() =>
              type === "xml" ? saveAs(`${name}.xml`, String(value)) : saveAs(`${name}.bin`, fromBase64(String(value)))
            }
          />
        )}
      </div>
      {position && <PlantMap height={160} isStill markers={[{ id: object.id, position }]} />}
    </>
  );
}

/** A link leads to its target, and unfolds to show the target's values in place. */
function LinkedRow({ object, property, addressOf, pencil }: PropertyRowProps & { pencil: ReactNode }): ReactNode {
  const { graph, model, display } = usePlant();
  const [isOpen, setOpen] = useState(false);
  const id = linkOf(object, property.name) ?? "";
  const target = graph.get(id);
  const values =
    target &&
    visibleProperties({ graph, model }, target).filter((each) => each.type !== "live" && display.value(target, each));
  return (
    <>
      <div className="split-row">
        <Link className="row leads-on" href={addressOf(id)} state={STEP}>
          <Labelled label={property.label} text={target ? display.title(target) : t("Not on this device")} />
        </Link>
        <Expander
          label={t("Show the values of {0}", property.label)}
          isOpen={isOpen}
          onToggle={() => setOpen(!isOpen)}
        />
        {pencil}
      </div>
      {isOpen && (
        <Box className="nested" p="md">
          {target ? (
            values?.map((each) => (
              <div key={each.name} className="grow">
                {each.label}: <b>{display.value(target, each)}</b>
              </div>
            ))
          ) : (
            <LevelGate id={id} />
          )}
        </Box>
      )}
    </>
  );
}

function ChartRow({ object, property, children }: PropertyRowProps & { children: ReactNode }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <UnstyledButton className="row" onClick={() => setOpen(true)}>
        {children}
        <RowIcon icon={IconChartLine} />
      </UnstyledButton>
      {isOpen && (
        <Dialog title={property.label} onClose={() => setOpen(false)}>
          <Area selector="editor" subject={{ object, property }}>
            <LineChart height={280} chart={parseChart(property.name, String(object.values[property.name]))} />
          </Area>
        </Dialog>
      )}
    </>
  );
}

function LiveRow({ object, property, live }: PropertyRowProps): ReactNode {
  const { display } = usePlant();
  const { reading, age, isCurrent, reason } = live(property.name);
  const value = reading?.value ?? null;
  const text =
    typeof value === "number"
      ? `${formatRounded(value)} ${display.unit(object, property)}`
      : display.valueAs(object, property, value);
  const isUnusual = value !== null && warningOf(object, property, value);
  return (
    <div className="row">
      <Labelled label={property.label} text={text.trim() || "–"}>
        {isCurrent ? (
          <Remark color={reason ? "yellow" : "green"}>
            {reason ? t("Live, but uncertain: {0}", reason) : t("Live")}
          </Remark>
        ) : (
          <Remark color="yellow">
            {reading ? t("Not live. Read {0}.", formatAge(age)) : t("Not read yet.")} {reason && problemText(reason)}
          </Remark>
        )}
        {isUnusual && <Remark color="red">{t(isUnusual === "low" ? "Too low" : "Too high")}</Remark>}
      </Labelled>
    </div>
  );
}

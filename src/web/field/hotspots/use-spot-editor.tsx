import { Button, Text } from "@mantine/core";
import { IconPencil, IconPlus, IconTrash } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { messageOf } from "../../../base/problem.ts";
import type { ValueChanges } from "../../../content/edits.ts";
import { type Box, onPage } from "../../../content/hotspots-geometry.ts";
import type { ContentObject, Values } from "../../../content/objects.ts";
import { obstacleTo, obstacleToAdding, obstacleToCreating, obstacleToDeleting } from "../../../content/permissions.ts";
import { SPOT } from "../../../model/hotspot.ts";
import { t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useScanTest } from "../browse/unlocking.ts";
import { ToolButton } from "../documents/viewer-bar.tsx";
import type { Viewport } from "../documents/viewport.ts";
import { usePlant } from "../field-context.ts";
import { Question } from "../parts.tsx";
import { MovableSpot } from "./movable-spot.tsx";
import { SpotForm } from "./spot-form.tsx";
import { TapArea } from "./spot-layer.tsx";
import type { ShownSpot } from "./spots.ts";

const NEW_PIXELS = 80;

export interface SpotEditor {
  /** Absent when the user can neither add a spot nor change one. */
  open: (() => void) | undefined;
  isOpen: boolean;
  select(id: string): void;
  layer: ReactNode;
  bar: ReactNode;
}

/** Each step is an entry in the outbox as soon as it is made, so there is nothing to save or to lose. */
export function useSpotEditor(document: ContentObject | undefined, spots: ShownSpot[], viewport: Viewport): SpotEditor {
  const { device, model } = usePlant();
  const { actor } = device;
  const needsScan = useScanTest();
  const [isOpen, setOpen] = useState(false);
  const [selectedId, select] = useState<string>();
  // A dialog keeps the spot as it was when it opened, so that what syncs in meanwhile counts as unseen.
  const [dialog, setDialog] = useState<{ is: "adding" } | { is: "changing" | "deleting"; spot: ShownSpot }>();
  const [last, setLast] = useState<Values>({});
  const [error, setError] = useState<string>();
  if (!document || needsScan(document)) return { open: undefined, isOpen: false, select, layer: null, bar: null };

  const newClass = model
    .classesWith("hotspot")
    .find(({ name }) => !obstacleToCreating(actor, name) && !obstacleToAdding(actor, document, name, true));
  const mayChange = ({ object }: ShownSpot): boolean => !obstacleTo(actor, object);
  const mayDelete = ({ object }: ShownSpot): boolean => !obstacleToDeleting(actor, object);
  const onSheet = spots.filter(({ page }) => page === viewport.page);
  const selected = onSheet.find(({ id }) => id === selectedId);
  const closeDialog = (): void => setDialog(undefined);

  /** Only what differs, so that two people's changes to one spot merge. */
  async function write({ id, values }: ContentObject, wanted: ValueChanges, seen: number): Promise<void> {
    const changed = Object.entries(wanted).filter(([name, value]) => value !== (values[name] ?? null));
    if (changed.length > 0) await device.setProperties(id, Object.fromEntries(changed), { seen });
  }

  async function place({ id, object }: ShownSpot, box: Box, seen: number): Promise<void> {
    setError(undefined);
    await write(device.graph.get(id) ?? object, valuesOf(box), seen).catch((cause) => setError(messageOf(cause)));
  }

  /** In the middle of the screen, and like the one before it, since a drawing has many of a sort. */
  async function add(className: string, owner: string, values: ValueChanges): Promise<void> {
    const { x, y } = viewport.middle();
    const sheet = viewport.sheet?.getBoundingClientRect() ?? { width: 1000, height: 1000 };
    const { width, height } = selected?.box ?? {
      width: (100 * NEW_PIXELS) / sheet.width,
      height: (100 * NEW_PIXELS) / sheet.height,
    };
    const box = onPage({ left: x - width / 2, top: y - height / 2, width, height });
    const where = { [SPOT.document]: owner, [SPOT.page]: viewport.page, ...valuesOf(box) };
    select(await device.createObject(className, { ...values, ...where }));
    setLast(Object.fromEntries([SPOT.kind, SPOT.shape, SPOT.layer].map((name) => [name, values[name] ?? ""])));
  }

  const layer = (
    <TapArea spots={onSheet} onTap={(spot) => select(spot?.id)}>
      {onSheet.map((spot) => (
        <MovableSpot
          key={spot.id}
          spot={spot}
          isSelected={spot === selected}
          isLocked={!mayChange(spot)}
          onSelect={() => select(spot.id)}
          onPlace={(box, seen) => place(spot, box, seen)}
          onChange={() => setDialog({ is: "changing", spot })}
          onDelete={() => mayDelete(spot) && setDialog({ is: "deleting", spot })}
        />
      ))}
    </TapArea>
  );

  const bar = (
    <>
      <ErrorText error={error} />
      <div className="package-bar viewer-bar">
        <div className="spot-hint" role="status">
          <Text size="sm" fw={500} truncate>
            {selected?.label ?? t("Tap a spot, or add one.")}
          </Text>
          <Text size="sm" truncate>
            {t("Drag it to move it, and its corner to resize it.")}
          </Text>
        </div>
        <ToolButton
          icon={IconPlus}
          label={t("Add a spot")}
          disabled={!newClass}
          onClick={() => setDialog({ is: "adding" })}
        />
        <ToolButton
          icon={IconPencil}
          label={t("Change the spot")}
          disabled={!selected || !mayChange(selected)}
          onClick={() => selected && setDialog({ is: "changing", spot: selected })}
        />
        <ToolButton
          icon={IconTrash}
          label={t("Delete the spot")}
          disabled={!selected || !mayDelete(selected)}
          onClick={() => selected && setDialog({ is: "deleting", spot: selected })}
        />
        <Button h="var(--touch)" miw={118} size="md" onClick={() => setOpen(false)}>
          {t("Close")}
        </Button>
      </div>
      {dialog?.is === "adding" && newClass && (
        <SpotForm
          title={t("Add a spot")}
          document={document}
          values={last}
          onSave={(values) => add(newClass.name, document.id, values)}
          onClose={closeDialog}
        />
      )}
      {dialog?.is === "changing" && (
        <SpotForm
          title={t("Change the spot")}
          document={document}
          values={dialog.spot.object.values}
          onSave={(values) => write(dialog.spot.object, values, dialog.spot.object.change)}
          onClose={closeDialog}
        />
      )}
      {dialog?.is === "deleting" && (
        <Question
          title={t("Delete the spot")}
          yes={t("Yes, delete")}
          color="red.9"
          onYes={() => device.deleteObject(dialog.spot.id)}
          onClose={closeDialog}
        >
          {t("Only the spot goes. What it stands for stays: {0}", dialog.spot.label)}
        </Question>
      )}
    </>
  );

  const open = newClass || spots.some(mayChange) ? () => setOpen(true) : undefined;
  return { open, isOpen, select, layer, bar };
}

function valuesOf({ left, top, width, height }: Box): ValueChanges {
  return { [SPOT.left]: left, [SPOT.top]: top, [SPOT.width]: width, [SPOT.height]: height };
}

import { Button } from "@mantine/core";
import { IconArrowBackUp, IconFlame, IconPhotoOff, IconScribble } from "@tabler/icons-react";
import { type CSSProperties, type ReactNode, useEffect, useEffectEvent, useState } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import { FILE, MARKUP } from "../../../model/classifications.ts";
import { readInk, type Stroke, writeInk } from "../../../model/formats/ink.ts";
import { t } from "../../ui/language.ts";
import { ScrollRegion } from "../../ui/scroll-region.tsx";
import { ErrorText, Notice } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { useObstacle } from "../browse/unlocking.ts";
import { usePlant } from "../field-context.ts";
import { useHotspots } from "../hotspots/use-hotspots.tsx";
import { Question } from "../parts.tsx";
import { Ink, InkPad } from "../values/ink.tsx";
import { fileValues, redraw } from "./file-content.ts";
import { ToolButton, ViewerBar } from "./viewer-bar.tsx";
import { useViewport } from "./viewport.ts";

/** What a phone's canvas can hold. */
const MOST_PIXELS = 4096;
const WIDE_BUTTON = { h: "var(--touch)", size: "md", px: "xs", flex: "0 1 140px" } as const;

interface ImageViewerProps {
  object: ContentObject;
  property: string;
  file: File;
  url: string;
}

/** A picture, and on a document's what is drawn on it. The drawing is kept beside the file until it is burnt in. */
export function ImageViewer({ object, property, file, url }: ImageViewerProps): ReactNode {
  const { device, model } = usePlant();
  const viewport = useViewport();
  const [shape, setShape] = useState<number | "unreadable">();
  const [drawing, setDrawing] = useState<{ strokes: Stroke[]; seen: number }>();
  const [isBurning, setBurning] = useState(false);
  const saving = useAction();
  const obstacle = useObstacle(object);
  const isDocument = property === FILE && model.has(object.class, "document");
  const hotspots = useHotspots(isDocument ? object : undefined, viewport, 1);
  const markup = isDocument ? String(object.values[MARKUP] ?? "") : "";

  async function save({ strokes, seen }: { strokes: Stroke[]; seen: number }): Promise<void> {
    if (writeInk(strokes) !== markup) await device.setProperty(object.id, MARKUP, writeInk(strokes) || null, { seen });
    setDrawing(undefined);
  }

  // Leaving the page saves the drawing. Only Cancel throws it away.
  const saveOnLeaving = useEffectEvent(() => drawing && saving.run(() => save(drawing)));
  useEffect(() => () => void saveOnLeaving(), []);

  async function burnIn(): Promise<void> {
    const flat = new File([await redraw(file, MOST_PIXELS, 0.9, markup)], file.name.replace(/\.\w+$/, ".jpg"), {
      type: "image/jpeg",
    });
    await device.setProperties(object.id, { ...(await fileValues(device, object.class, FILE, flat)), [MARKUP]: null });
  }

  return (
    <>
      {shape === "unreadable" ? (
        <Notice icon={IconPhotoOff} title={t("This file cannot be shown")} />
      ) : (
        <ScrollRegion className="viewer" label={file.name} onScroll={viewport.onScroll}>
          <div
            ref={shape ? viewport.sheetRef : undefined}
            className="picture"
            style={{ "--zoom": viewport.zoom, "--shape": shape ?? 1 } as CSSProperties}
          >
            <img
              src={url}
              alt={file.name}
              onLoad={({ currentTarget: image }) => setShape(image.naturalWidth / image.naturalHeight)}
              onError={() => setShape("unreadable")}
            />
            {drawing ? (
              <InkPad
                label={t("Draw here")}
                strokes={drawing.strokes}
                onChange={(strokes) => setDrawing({ ...drawing, strokes })}
              />
            ) : (
              markup && <Ink path={markup} label={t("Drawing")} />
            )}
            {shape && !drawing && hotspots.layer}
          </div>
        </ScrollRegion>
      )}
      <ErrorText error={saving.error} />
      {!drawing && hotspots.bar}
      {drawing ? (
        <div className="package-bar viewer-bar">
          <ToolButton
            icon={IconArrowBackUp}
            label={t("Undo")}
            disabled={drawing.strokes.length === 0}
            onClick={() => setDrawing({ ...drawing, strokes: drawing.strokes.slice(0, -1) })}
          />
          <Button {...WIDE_BUTTON} variant="default" onClick={() => setDrawing(undefined)}>
            {t("Cancel")}
          </Button>
          <Button {...WIDE_BUTTON} onClick={() => saving.run(() => save(drawing))}>
            {t("Save")}
          </Button>
        </div>
      ) : (
        <ViewerBar file={file} zoom={viewport.zoom} onZoom={viewport.setZoom}>
          {hotspots.tools}
          {isDocument && !obstacle(MARKUP) && (
            <ToolButton
              icon={IconScribble}
              label={t("Draw")}
              onClick={() => setDrawing({ strokes: readInk(markup), seen: object.change })}
            />
          )}
          {markup && !obstacle(MARKUP) && !obstacle(FILE) && (
            <ToolButton icon={IconFlame} label={t("Burn in")} onClick={() => setBurning(true)} />
          )}
        </ViewerBar>
      )}
      {isBurning && (
        <Question title={t("Burn the drawing in?")} yes={t("Burn in")} onYes={burnIn} onClose={() => setBurning(false)}>
          {t("It becomes part of the picture, so that other programs show it too, and can no longer be changed.")}
        </Question>
      )}
    </>
  );
}

import { IconHandClick, IconListSearch } from "@tabler/icons-react";
import { type ReactNode, useEffect, useEffectEvent, useMemo, useRef, useState } from "react";
import { useLocation, useSearchParams } from "wouter";
import type { ContentObject } from "../../../content/objects.ts";
import { SPOT } from "../../../model/hotspot.ts";
import { t } from "../../ui/language.ts";
import { STEP } from "../browse/place.ts";
import { ToolButton } from "../documents/viewer-bar.tsx";
import type { Viewport } from "../documents/viewport.ts";
import { usePlant } from "../field-context.ts";
import { FieldDialog } from "./field-dialog.tsx";
import { SpotFinder } from "./spot-finder.tsx";
import { SpotLayer } from "./spot-layer.tsx";
import { addressOfTarget, type ShownSpot, spotsOn } from "./spots.ts";
import { useSpotEditor } from "./use-spot-editor.tsx";
import "./hotspots.css";

/** What a viewer puts on its sheet, among its buttons, and above those. */
export interface Hotspots {
  layer: ReactNode;
  tools: ReactNode;
  bar: ReactNode;
}

/** A document's spots. `?spot=` in the address zooms in on one. */
export function useHotspots(document: ContentObject | undefined, viewport: Viewport, pages = 1): Hotspots {
  const plant = usePlant();
  const [, navigate] = useLocation();
  const [soughtId, setSought] = useState(useSearchParams()[0].get("spot"));
  const [fieldId, setField] = useState<string>();
  const [isFinding, setFinding] = useState(false);
  const [hiddenLayers, setHiddenLayers] = useState<string[]>([]);
  const all = useMemo(() => (document ? spotsOn(plant, document) : []), [plant, document]);
  // A shorter file may have replaced the one that a spot was placed on. The editor has it on the last page.
  const editable = all.map((spot) => (spot.page > pages ? { ...spot, page: pages, isLoose: true } : spot));
  const isOn = ({ layer }: ShownSpot): boolean => !hiddenLayers.includes(layer);
  const editor = useSpotEditor(document, editable.filter(isOn), viewport);
  const spots = editable.filter(({ isLoose }) => editor.isOpen || !isLoose);
  const sought = spots.find(({ id }) => id === soughtId);
  const field = spots.find(({ id }) => id === fieldId);

  const hasArrived = useRef(viewport.isRestored);
  const arrive = useEffectEvent(() => {
    if (!hasArrived.current && sought) viewport.show(sought.page, sought.box);
    hasArrived.current = true;
  });
  useEffect(() => void (viewport.sheet && arrive()), [viewport.sheet]);

  function open(spot: ShownSpot): void {
    if (spot.property) setField(spot.id);
    else if (spot.target === document) viewport.setPage(Number(spot.object.values[SPOT.targetPage] ?? 1));
    else navigate(addressOfTarget(plant, spot), { state: STEP });
  }

  function find(spot: ShownSpot): void {
    setFinding(false);
    setSought(spot.id);
    editor.select(spot.id);
    viewport.show(spot.page, spot.box);
  }

  const onSheet = spots.filter((spot) => spot.page === viewport.page && isOn(spot));
  return {
    layer: editor.isOpen
      ? editor.layer
      : onSheet.length > 0 && <SpotLayer spots={onSheet} sought={sought} onOpen={open} />,
    tools: (
      <>
        {spots.length > 0 && (
          <ToolButton icon={IconListSearch} label={t("Find on this document")} onClick={() => setFinding(true)} />
        )}
        {editor.open && !editor.isOpen && (
          <ToolButton icon={IconHandClick} label={t("Edit hotspots")} onClick={editor.open} />
        )}
      </>
    ),
    bar: (
      <>
        {editor.isOpen && editor.bar}
        {isFinding && (
          <SpotFinder
            spots={spots}
            hiddenLayers={hiddenLayers}
            onHide={setHiddenLayers}
            onPick={find}
            onClose={() => setFinding(false)}
          />
        )}
        {field?.target && field.property && (
          <FieldDialog
            object={field.target}
            property={field.property}
            title={field.label}
            onClose={() => setField(undefined)}
          />
        )}
      </>
    ),
  };
}

import { Chip, Group, Stack } from "@mantine/core";
import type { ReactNode } from "react";
import { t } from "../../ui/language.ts";
import { Dialog } from "../editors/dialog.tsx";
import { SearchableChoices } from "../editors/searchable-choices.tsx";
import { usePlant } from "../field-context.ts";
import { useSpotState } from "./spot-state.ts";
import type { ShownSpot } from "./spots.ts";

interface SpotFinderProps {
  spots: ShownSpot[];
  hiddenLayers: string[];
  onHide(layers: string[]): void;
  onPick(spot: ShownSpot): void;
  onClose(): void;
}

/** The spots of all pages as a list to search, and the layers to switch. */
export function SpotFinder({ spots, hiddenLayers, onHide, onPick, onClose }: SpotFinderProps): ReactNode {
  const { display } = usePlant();
  const stateOf = useSpotState();
  const layers = [...new Set(spots.map(({ layer }) => layer).filter(Boolean))].sort();
  const hasPages = spots.some(({ page }) => page > 1);
  const listed = spots.filter(({ layer }) => !hiddenLayers.includes(layer));
  const choices = listed.map((spot) => ({
    value: spot.id,
    label: spot.label,
    detail: [
      spot.name && spot.target && display.title(spot.target),
      stateOf(spot).text,
      hasPages && `${t("Page")} ${spot.page}`,
    ]
      .filter(Boolean)
      .join(" · "),
  }));
  return (
    <Dialog title={t("Find on this document")} onClose={onClose}>
      <Stack gap="sm">
        {layers.length > 0 && (
          <Chip.Group
            multiple
            value={layers.filter((layer) => !hiddenLayers.includes(layer))}
            onChange={(shown) => onHide(layers.filter((layer) => !shown.includes(layer)))}
          >
            <Group gap="xs" role="group" aria-label={t("Layers")}>
              {layers.map((layer) => (
                <Chip key={layer} value={layer} size="xl" variant="light">
                  {layer}
                </Chip>
              ))}
            </Group>
          </Chip.Group>
        )}
        <SearchableChoices
          label={t("Hotspots")}
          choices={choices}
          onPick={(id) => listed.filter((spot) => spot.id === id).forEach(onPick)}
        />
      </Stack>
    </Dialog>
  );
}

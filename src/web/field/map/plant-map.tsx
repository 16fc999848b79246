import { Box } from "@mantine/core";
import { lazy, type ReactNode, Suspense } from "react";
import type { Position } from "../../../model/formats/geo.ts";

interface Marker {
  id: string;
  position: Position;
  isSelected?: boolean;
}

export interface MapProps {
  markers: Marker[];
  /** It cannot be moved, so that a page scrolls past it. */
  isStill?: boolean;
  onPick?(position: Position): void;
  onSelect?(id: string): void;
}

const LeafletMap = lazy(async () => ({ default: (await import("./leaflet-map.tsx")).LeafletMap }));

/** Without a height it takes what is left. */
export function PlantMap({ height, ...props }: MapProps & { height?: number }): ReactNode {
  return (
    <Box className="map" h={height} flex={height ? "none" : 1}>
      <Suspense>
        <LeafletMap {...props} />
      </Suspense>
    </Box>
  );
}

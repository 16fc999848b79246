import "leaflet/dist/leaflet.css";
import * as leaflet from "leaflet";
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";
import { t } from "../../ui/language.ts";
import { useSession } from "../../ui/session.ts";
import { roundDegrees } from "./locate.ts";
import type { MapProps } from "./plant-map.tsx";

const CLOSEST_ZOOM = 19;
/** Beyond this many, one canvas draws faster than an element for each. */
const MOST_ELEMENTS = 500;

/** Where tiles are missing the markers still stand to scale, on a grid. */
export function LeafletMap({ markers, isStill = false, onPick, onSelect }: MapProps): ReactNode {
  const attribution = useSession().user?.map?.attribution;
  const element = useRef<HTMLDivElement>(null);
  const [map, setMap] = useState<leaflet.Map>();
  const [lacksTiles, setLacksTiles] = useState(false);
  const pick = useEffectEvent(({ latlng }: leaflet.LeafletMouseEvent) => {
    const { lat, lng } = latlng.wrap();
    onPick?.({ latitude: roundDegrees(lat), longitude: roundDegrees(lng) });
  });
  const select = useEffectEvent((id: string) => onSelect?.(id));

  useEffect(() => {
    if (!element.current) return;
    const moves = {
      dragging: !isStill,
      touchZoom: !isStill,
      scrollWheelZoom: !isStill,
      doubleClickZoom: false,
      keyboard: !isStill,
    };
    const created = leaflet.map(element.current, {
      ...moves,
      zoomControl: false,
      attributionControl: false,
      zoomAnimation: false,
      maxZoom: CLOSEST_ZOOM + 2,
    });
    created.setView([0, 0], 1).on("click", pick);
    leaflet.control.scale({ imperial: false }).addTo(created);
    if (!isStill) leaflet.control.zoom({ zoomInTitle: t("Zoom in"), zoomOutTitle: t("Zoom out") }).addTo(created);
    const resizing = new ResizeObserver(() => created.invalidateSize());
    resizing.observe(element.current);
    setMap(created);
    return () => {
      resizing.disconnect();
      created.remove();
    };
  }, [isStill]);

  useEffect(() => {
    if (!map?.getPane("mapPane")) return;
    const renderer = markers.length > MOST_ELEMENTS ? leaflet.canvas({ tolerance: 12 }) : undefined;
    const circles = markers.map(({ id, position, isSelected }) =>
      leaflet
        .circleMarker([position.latitude, position.longitude], {
          renderer,
          radius: 13,
          color: "white",
          fillColor: isSelected ? "#d9480f" : "#0b6875",
          fillOpacity: 1,
        })
        .on("click", () => select(id)),
    );
    const group = leaflet.featureGroup(circles).addTo(map);
    // It moves only to what is out of sight, so that it stays where the user has put it.
    const isLost = map.getZoom() === 1 || !circles.some((circle) => map.getBounds().contains(circle.getLatLng()));
    if (circles.length > 0 && isLost)
      map.fitBounds(group.getBounds(), { maxZoom: 18, padding: [32, 32], animate: false });
    return () => {
      group.remove();
      renderer?.remove();
    };
  }, [map, markers]);

  useEffect(() => {
    if (!map?.getPane("mapPane") || attribution === undefined) return;
    const tiles = leaflet.tileLayer("/api/map/{z}/{x}/{y}", { maxNativeZoom: CLOSEST_ZOOM, maxZoom: CLOSEST_ZOOM + 2 });
    tiles
      .on("loading", () => setLacksTiles(false))
      .on("tileerror", () => setLacksTiles(true))
      .addTo(map);
    return () => void tiles.remove();
  }, [map, attribution]);

  const note = lacksTiles ? t("No map for this place. Positions are to scale.") : attribution;
  return (
    <>
      <section ref={element} aria-label={t("Map")} />
      {note && <small>{note}</small>}
    </>
  );
}

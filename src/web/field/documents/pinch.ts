import { useEffect, useEffectEvent } from "react";
import type { Point } from "../../../content/hotspots-geometry.ts";

export const MOST_ZOOM = 8;

export function withinZoom(zoom: number): number {
  return Math.min(Math.max(zoom, 1), MOST_ZOOM);
}

/** While two fingers move, the sheet is only stretched. It is drawn anew, by `onZoom`, when they lift. */
export function usePinch(
  sheet: HTMLElement | undefined,
  zoom: number,
  onZoom: (zoom: number, middle: Point) => void,
): void {
  const allowed = useEffectEvent((scale: number) => withinZoom(zoom * scale) / zoom);
  const finish = useEffectEvent((scale: number, middle: Point) => onZoom(withinZoom(zoom * scale), middle));

  useEffect(() => {
    const frame = sheet?.parentElement;
    if (!sheet || !frame) return;
    const { style } = sheet;
    let pinch: { start: Fingers; now: Fingers; box: DOMRect } | undefined;

    const begin = ({ touches }: TouchEvent): void => {
      const start = fingersOf(touches);
      if (!start || pinch || [...touches].some(isTaken)) return;
      pinch = { start, now: start, box: sheet.getBoundingClientRect() };
      style.transformOrigin = `${start.x - pinch.box.left}px ${start.y - pinch.box.top}px`;
    };
    const move = ({ touches }: TouchEvent): void => {
      const now = fingersOf(touches);
      if (!pinch || !now) return;
      const { start } = pinch;
      pinch.now = now;
      style.transform = `translate(${now.x - start.x}px, ${now.y - start.y}px) scale(${allowed(now.gap / start.gap)})`;
    };
    const end = (): void => {
      if (!pinch) return;
      const { start, now, box } = pinch;
      const [scale, outer] = [allowed(now.gap / start.gap), frame.getBoundingClientRect()];
      pinch = undefined;
      style.transform = "";
      // What was between the fingers stays there.
      finish(scale, {
        x: (100 * (start.x - box.left + (outer.left + frame.clientWidth / 2 - now.x) / scale)) / box.width,
        y: (100 * (start.y - box.top + (outer.top + frame.clientHeight / 2 - now.y) / scale)) / box.height,
      });
    };

    const listening = new AbortController();
    const options = { signal: listening.signal, passive: true };
    frame.addEventListener("touchstart", begin, options);
    frame.addEventListener("touchmove", move, options);
    frame.addEventListener("touchend", end, options);
    frame.addEventListener("touchcancel", end, options);
    return () => listening.abort();
  }, [sheet]);
}

/** The point between two fingers, and how far apart they are. */
interface Fingers extends Point {
  gap: number;
}

function fingersOf(touches: TouchList): Fingers | undefined {
  const [a, b] = touches;
  if (!a || !b) return undefined;
  const gap = Math.max(Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY), 1);
  return { x: (a.clientX + b.clientX) / 2, y: (a.clientY + b.clientY) / 2, gap };
}

/** The finger draws, or drags a spot. */
function isTaken({ target }: Touch): boolean {
  return target instanceof Element && getComputedStyle(target).touchAction === "none";
}

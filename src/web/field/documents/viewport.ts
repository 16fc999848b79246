import { type RefCallback, useCallback, useLayoutEffect, useRef, useState } from "react";
import { useSearchParams } from "wouter";
import { type Box, middleOf, type Point } from "../../../content/hotspots-geometry.ts";
import { usePinch, withinZoom } from "./pinch.ts";

/** A place is shown at least this wide or high, so that it can be read and tapped. */
const SHOWN_PIXELS = 56;
const TOP: Point = { x: 50, y: 0 };
/** Browsers limit how often a page may write to their history. */
const REMEMBER_AFTER_MS = 150;

interface View {
  page: number;
  zoom: number;
  /** The point of the sheet that is in the middle of the screen. */
  middle: Point;
}

/** The part of a picture or a PDF that is on the screen. */
export interface Viewport {
  page: number;
  zoom: number;
  /** Whether the user has come back to it, and not opened it anew. */
  isRestored: boolean;
  /** The sheet, once it has its proportions. Its parent is what scrolls. */
  sheet: HTMLElement | undefined;
  sheetRef: RefCallback<HTMLElement>;
  onScroll(): void;
  setPage(page: number): void;
  setZoom(zoom: number): void;
  middle(): Point;
  /** Turns to a page, and zooms in on a place. */
  show(page: number, box: Box): void;
}

/** Zooming keeps the middle where it is. The view is kept in the browser's history, so that Back returns to it. */
export function useViewport(pages = Number.POSITIVE_INFINITY): Viewport {
  const asked = Math.max(Math.trunc(Number(useSearchParams()[0].get("page"))) || 1, 1);
  const [restored] = useState<View | undefined>(history.state?.view);
  const [view, setView] = useState<View>(restored ?? { page: asked, zoom: 1, middle: TOP });
  const [sheet, setSheet] = useState<HTMLElement>();
  const middle = useRef(view.middle);
  const remembering = useRef<number>(undefined);

  function remember(): void {
    clearTimeout(remembering.current);
    history.replaceState({ ...history.state, view: { ...view, middle: middle.current } }, "");
  }

  function change(changes: Partial<View>): void {
    middle.current = changes.middle ?? (sheet ? middleOnScreen(sheet) : middle.current);
    setView({ ...view, ...changes, middle: middle.current });
  }

  usePinch(sheet, view.zoom, (zoom, between) => change({ zoom, middle: between }));

  // biome-ignore lint/correctness/useExhaustiveDependencies: `remember` reads nothing else that changes
  useLayoutEffect(() => {
    if (!sheet) return;
    const centre = (): void => scrollTo(sheet, middle.current);
    const resizing = new ResizeObserver(centre);
    centre();
    remember();
    resizing.observe(sheet);
    return () => {
      resizing.disconnect();
      clearTimeout(remembering.current);
    };
  }, [sheet, view]);

  return {
    page: Math.min(view.page, pages),
    zoom: view.zoom,
    isRestored: restored !== undefined,
    sheet,
    sheetRef: useCallback((element: HTMLElement | null) => setSheet(element ?? undefined), []),
    onScroll() {
      if (!sheet) return;
      middle.current = middleOnScreen(sheet);
      clearTimeout(remembering.current);
      remembering.current = window.setTimeout(remember, REMEMBER_AFTER_MS);
    },
    setPage: (page) => change({ page, middle: TOP }),
    setZoom: (zoom) => change({ zoom: withinZoom(zoom) }),
    middle: () => (sheet ? middleOnScreen(sheet) : middle.current),
    show(page, box) {
      const { width = 0, height = 0 } = sheet?.getBoundingClientRect() ?? {};
      const unzoomed = Math.max(box.width * width, box.height * height) / 100 / view.zoom;
      const needed = 2 ** Math.ceil(Math.log2(SHOWN_PIXELS / unzoomed));
      change({ page, zoom: withinZoom(Math.max(needed, view.zoom)), middle: middleOf(box) });
    },
  };
}

function middleOnScreen(sheet: HTMLElement): Point {
  const frame = sheet.parentElement ?? sheet;
  const [outer, inner] = [frame.getBoundingClientRect(), sheet.getBoundingClientRect()];
  const share = (from: number, length: number, whole: number): number =>
    whole <= length ? 50 : (100 * (from + length / 2)) / whole;
  return {
    x: share(outer.left - inner.left, frame.clientWidth, inner.width),
    y: share(outer.top - inner.top, frame.clientHeight, inner.height),
  };
}

function scrollTo(sheet: HTMLElement, { x, y }: Point): void {
  const frame = sheet.parentElement ?? sheet;
  const { width, height } = sheet.getBoundingClientRect();
  frame.scrollTo((width * x) / 100 - frame.clientWidth / 2, (height * y) / 100 - frame.clientHeight / 2);
}

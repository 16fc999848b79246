import { LEAST_SPOT_SIZE } from "../model/hotspot.ts";

/** In percent of the page, from its top left corner. So it holds at any zoom, and for a sharper scan of the same sheet. */
export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface Point {
  x: number;
  y: number;
}

/** A hundredth of a percent is a tenth of a millimetre on an A0 sheet. */
const between = (least: number, most: number, value: number): number =>
  Math.round(Math.min(Math.max(value, least), most) * 100) / 100;

/** The nearest box of that size that lies on the page. */
export function onPage(box: Box): Box {
  const [width, height] = [between(LEAST_SPOT_SIZE, 100, box.width), between(LEAST_SPOT_SIZE, 100, box.height)];
  return { left: between(0, 100 - width, box.left), top: between(0, 100 - height, box.top), width, height };
}

export function moved(box: Box, { x, y }: Point): Box {
  return onPage({ ...box, left: box.left + x, top: box.top + y });
}

/** The top left corner stays. */
export function resized(box: Box, { x, y }: Point): Box {
  const { left, top, width, height } = box;
  return onPage({ left, top, width: Math.min(width + x, 100 - left), height: Math.min(height + y, 100 - top) });
}

export function middleOf({ left, top, width, height }: Box): Point {
  return { x: left + width / 2, y: top + height / 2 };
}

/** What a tap was meant for: the nearest box within reach, and the smallest of those that it hit. `page` and `reach` are pixels. */
export function nearest<T extends { box: Box }>(
  all: T[],
  tap: Point,
  page: { width: number; height: number },
  reach: number,
): T | undefined {
  const gap = (at: number, from: number, length: number): number => Math.max(from - at, at - from - length, 0) / 100;
  const distanceTo = ({ left, top, width, height }: Box): number =>
    Math.hypot(gap(tap.x, left, width) * page.width, gap(tap.y, top, height) * page.height);
  return all
    .filter(({ box }) => distanceTo(box) <= reach)
    .sort((a, b) => distanceTo(a.box) - distanceTo(b.box) || areaOf(a.box) - areaOf(b.box))[0];
}

function areaOf({ width, height }: Box): number {
  return width * height;
}

import { type PointerEvent, type ReactNode, useRef } from "react";
import { INK_GRID, type Stroke, writeInk } from "../../../model/formats/ink.ts";

const FRAME = { className: "ink", viewBox: `0 0 ${INK_GRID} ${INK_GRID}`, preserveAspectRatio: "none" };
/** Closer points add length and no shape. */
const LEAST_STEP = 4;

/** Fills its parent. */
export function Ink({ path, label }: { path: string; label: string }): ReactNode {
  return (
    <svg {...FRAME} role="img" aria-label={label}>
      <path d={path} />
    </svg>
  );
}

export function InkPad({
  label,
  strokes,
  onChange,
}: {
  label: string;
  strokes: Stroke[];
  onChange(strokes: Stroke[]): void;
}): ReactNode {
  // A ref, since moves can come faster than React draws. A second finger, or the heel of a hand, draws nothing.
  const drawing = useRef<{ pointer: number; before: Stroke[]; stroke: Stroke }>(undefined);

  function pointOf({ clientX, clientY, currentTarget }: PointerEvent): Stroke[number] {
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    const onGrid = (share: number): number => Math.round(Math.min(Math.max(share, 0), 1) * INK_GRID);
    return [onGrid((clientX - left) / width), onGrid((clientY - top) / height)];
  }

  function extend(event: PointerEvent): void {
    const { pointer, before = [], stroke = [] } = drawing.current ?? {};
    const [[x, y], last] = [pointOf(event), stroke.at(-1)];
    if (event.pointerId !== pointer || (last && stroke.length > 1 && Math.hypot(x - last[0], y - last[1]) < LEAST_STEP))
      return;
    stroke.push([x, y]);
    onChange([...before, [...stroke]]);
  }

  function begin(event: PointerEvent): void {
    if (!event.isPrimary) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    drawing.current = { pointer: event.pointerId, before: strokes, stroke: [pointOf(event)] };
    extend(event);
  }

  return (
    <svg
      {...FRAME}
      className="ink ink-pad"
      role="img"
      aria-label={label}
      onPointerDown={begin}
      onPointerMove={extend}
      onLostPointerCapture={({ pointerId }) => {
        if (pointerId === drawing.current?.pointer) drawing.current = undefined;
      }}
    >
      <path d={writeInk(strokes)} />
    </svg>
  );
}

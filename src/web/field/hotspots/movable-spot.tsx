import { type KeyboardEvent, type PointerEvent, type ReactNode, useEffect, useRef, useState } from "react";
import { type Box, moved, type Point, resized } from "../../../content/hotspots-geometry.ts";
import { placedAt } from "./spot-face.tsx";
import type { ShownSpot } from "./spots.ts";

/** A glove shakes. Less than this is a tap. */
const LEAST_DRAG_PIXELS = 6;
const KEY_PIXELS = 4;
const ARROWS: Record<string, Point> = {
  ArrowLeft: { x: -KEY_PIXELS, y: 0 },
  ArrowRight: { x: KEY_PIXELS, y: 0 },
  ArrowUp: { x: 0, y: -KEY_PIXELS },
  ArrowDown: { x: 0, y: KEY_PIXELS },
};

interface MovableSpotProps {
  spot: ShownSpot;
  isSelected: boolean;
  isLocked: boolean;
  onSelect(): void;
  /** `seen` is the spot's change number when the user took hold of it. */
  onPlace(box: Box, seen: number): Promise<void>;
  onChange(): void;
  onDelete(): void;
}

/** A spot in the editor. A finger drags only the selected one, so that it can still pan over the others. */
export function MovableSpot(props: MovableSpotProps): ReactNode {
  const { spot, isSelected, isLocked, onSelect, onPlace, onChange, onDelete } = props;
  const button = useRef<HTMLButtonElement>(null);
  const [shown, setShown] = useState<Box>();
  // Refs, since moves can come faster than React draws.
  const unsaved = useRef<{ box: Box; seen: number }>(undefined);
  const drag = useRef<{ start: Point; from: Box; change: typeof moved; hasMoved: boolean }>(undefined);

  useEffect(() => {
    if (isSelected) button.current?.focus({ preventScroll: true });
  }, [isSelected]);

  function shift(from: Box, change: typeof moved, { x, y }: Point): void {
    const { width = 1, height = 1 } = button.current?.parentElement?.getBoundingClientRect() ?? {};
    const box = change(from, { x: (100 * x) / width, y: (100 * y) / height });
    unsaved.current = { box, seen: unsaved.current?.seen ?? spot.object.change };
    setShown(box);
  }

  async function save(): Promise<void> {
    const placed = unsaved.current;
    if (!placed) return;
    unsaved.current = undefined;
    await onPlace(placed.box, placed.seen);
    setShown((box) => (box === placed.box ? undefined : box));
  }

  function grab({ currentTarget, target, pointerId, pointerType, isPrimary, clientX, clientY }: PointerEvent): void {
    drag.current = undefined;
    if (isLocked || !isPrimary || (pointerType === "touch" && !isSelected)) return;
    currentTarget.setPointerCapture(pointerId);
    const change = target instanceof Element && target.matches(".spot-handle") ? resized : moved;
    drag.current = { start: { x: clientX, y: clientY }, from: shown ?? spot.box, change, hasMoved: false };
  }

  function pull({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void {
    const held = drag.current;
    if (!held || !currentTarget.hasPointerCapture(pointerId)) return;
    const by = { x: clientX - held.start.x, y: clientY - held.start.y };
    held.hasMoved ||= Math.hypot(by.x, by.y) >= LEAST_DRAG_PIXELS;
    if (!held.hasMoved) return;
    if (!isSelected) onSelect();
    shift(held.from, held.change, by);
  }

  function press(event: KeyboardEvent): void {
    const arrow = ARROWS[event.key];
    if (isLocked) return;
    if (arrow) shift(unsaved.current?.box ?? shown ?? spot.box, event.shiftKey ? resized : moved, arrow);
    else if (event.key === "Delete" || event.key === "Backspace") onDelete();
    else if (event.key === "Enter") onChange();
    else return;
    onSelect();
    event.preventDefault();
  }

  return (
    <button
      ref={button}
      type="button"
      className="spot movable"
      style={placedAt(shown ?? spot.box)}
      aria-label={spot.label}
      title={spot.label}
      aria-pressed={isSelected}
      data-spot={spot.id}
      data-shape={spot.shape}
      onPointerDown={grab}
      onPointerMove={pull}
      onLostPointerCapture={save}
      onKeyDown={press}
      onKeyUp={save}
      onBlur={save}
      // The click that ends a drag must not select what lies there.
      onClick={(event) => drag.current?.hasMoved && event.detail > 0 && event.stopPropagation()}
    >
      <span className="spot-face" data-tone={spot.isLoose ? "problem" : "plain"} />
      {isSelected && !isLocked && <span className="spot-handle" />}
    </button>
  );
}

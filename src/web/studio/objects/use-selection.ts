import { useState } from "react";
import type { Place } from "./typed-rows.ts";

export interface Selection {
  /** The cell that typing goes to. */
  active: Place;
  /** The corner that Shift moves. */
  end: Place;
  first: Place;
  has(place: Place): boolean;
  select(place: Place, extend?: boolean): void;
  /** Something for each selected cell, row by row. */
  map<T>(each: (place: Place) => T): T[][];
}

export function useSelection(rows: number, columns: number): Selection {
  const [corners, setCorners] = useState({ active: { row: 0, column: 0 }, end: { row: 0, column: 0 } });
  const inside = ({ row, column }: Place): Place => ({
    row: Math.max(0, Math.min(row, rows - 1)),
    column: Math.max(0, Math.min(column, columns - 1)),
  });
  const [active, end] = [inside(corners.active), inside(corners.end)];
  const first = { row: Math.min(active.row, end.row), column: Math.min(active.column, end.column) };
  const [height, width] = [Math.abs(active.row - end.row) + 1, Math.abs(active.column - end.column) + 1];
  return {
    active,
    end,
    first,
    has: ({ row, column }) =>
      row >= first.row && row < first.row + height && column >= first.column && column < first.column + width,
    select: (place, extend) => setCorners({ active: extend ? active : place, end: place }),
    map: (each) =>
      Array.from({ length: height }, (_, down) =>
        Array.from({ length: width }, (_, right) => each({ row: first.row + down, column: first.column + right })),
      ),
  };
}

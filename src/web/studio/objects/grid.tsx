// biome-ignore-all lint/a11y: the grid has the focus and the keys for all of its cells, and a table cannot be windowed
import "./grid.css";
import { useWindowEvent } from "@mantine/hooks";
import { useVirtualizer } from "@tanstack/react-virtual";
import { type KeyboardEvent, type ReactNode, type RefObject, useEffect, useId, useState } from "react";
import type { SheetColumn } from "../../../api/studio.ts";
import { CellEditor } from "./cell-editor.tsx";
import { readCells, writeCells } from "./clipboard.ts";
import { type GridRow, type Place, type TypedRows, textOf } from "./typed-rows.ts";
import type { Selection } from "./use-selection.ts";

const ROW_HEIGHT = 34;
const STEPS: Record<string, [number, number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-15, 0],
  PageDown: [15, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

interface GridProps {
  grid: RefObject<HTMLDivElement | null>;
  label: string;
  columns: SheetColumn[];
  rows: GridRow[];
  typed: TypedRows;
  selection: Selection;
  /** Without a property, for the row as a whole. */
  isFaulty(id: string, property?: string): boolean;
  onWrite(at: Place, block: string[][]): void;
  onUndo(): void;
  onOpen(row: GridRow): void;
}

/** Cells with a spreadsheet's keys and clipboard. Only the rows in view are drawn. */
export function Grid({
  grid,
  label,
  columns,
  rows,
  typed,
  selection,
  isFaulty,
  onWrite,
  onUndo,
  onOpen,
}: GridProps): ReactNode {
  const { active, end, first, select } = selection;
  const endId = useId();
  const [editing, setEditing] = useState<string>();
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => grid.current,
    estimateSize: () => ROW_HEIGHT,
    paddingStart: ROW_HEIGHT,
    scrollPaddingStart: ROW_HEIGHT,
    overscan: 10,
  });
  const drawn = virtualizer.getVirtualItems();
  // biome-ignore lint/correctness/useExhaustiveDependencies: it follows the column too
  useEffect(() => {
    virtualizer.scrollToIndex(end.row);
    document.getElementById(endId)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [virtualizer, endId, end.row, end.column]);

  function textAt({ row, column }: Place): string {
    const found = rows[row];
    return found ? textOf(typed, found, columns[column]?.name ?? "") : "";
  }
  const fill = (text: string): void =>
    onWrite(
      first,
      selection.map(() => text),
    );
  const step = (down: number, right: number, from = active, extend = false): void =>
    select({ row: from.row + down, column: from.column + right }, extend);

  // On the window, since browsers differ in where these go while no text is being edited.
  useWindowEvent("copy", (event) => {
    if (document.activeElement !== grid.current) return;
    event.preventDefault();
    event.clipboardData?.setData("text/plain", writeCells(selection.map(textAt)));
  });
  useWindowEvent("paste", (event) => {
    const copied = event.clipboardData?.getData("text/plain");
    const isIntoText = document.activeElement !== grid.current;
    // A phone can paste only into an open cell, so several cells are taken there too.
    if (!copied || (isIntoText && !(grid.current?.contains(document.activeElement) && copied.includes("\t")))) return;
    event.preventDefault();
    setEditing(undefined);
    const block = readCells(copied);
    if (block.flat().length === 1) fill(block[0]?.[0] ?? "");
    else onWrite(first, block);
  });

  function edit(text: string): void {
    select(active);
    virtualizer.scrollToIndex(active.row);
    setEditing(text);
  }
  function onKeyDown(event: KeyboardEvent): void {
    const { key, shiftKey } = event;
    const isCommand = (event.ctrlKey && !event.altKey) || event.metaKey;
    const [down, right] = (STEPS[key] ?? []).map((amount) => amount * (isCommand ? 1e6 : 1));
    if (event.target !== grid.current) return;
    if (down !== undefined) step(down, right ?? 0, shiftKey ? end : active, shiftKey);
    else if (key === "Tab" && columns[active.column + (shiftKey ? -1 : 1)]) step(0, shiftKey ? -1 : 1);
    else if (key === "Enter" && isCommand) onOpen(rows[active.row] as GridRow);
    else if (key === "Enter" || key === "F2") edit(textAt(active));
    else if (key === "Delete" || key === "Backspace") fill("");
    else if (key === "z" && isCommand) onUndo();
    else if (key.length === 1 && !isCommand) edit(key);
    else return;
    event.preventDefault();
  }
  function endEdit(text: string | undefined, event?: KeyboardEvent): void {
    if (text !== undefined && text !== textAt(active)) onWrite(active, [[text]]);
    setEditing(undefined);
    if (event) grid.current?.focus();
    if (event?.key === "Enter") step(1, 0);
    if (event?.key === "Tab") step(0, event.shiftKey ? -1 : 1);
  }

  function cell(row: GridRow, column: SheetColumn, place: Place): ReactNode {
    const isAt = (other: Place): boolean => other.row === place.row && other.column === place.column;
    const isEdited = isAt(active) && editing !== undefined;
    return (
      <div
        key={column.name}
        role="gridcell"
        id={isAt(end) ? endId : undefined}
        aria-selected={selection.has(place)}
        aria-invalid={isFaulty(row.id, column.name) || undefined}
        data-active={isAt(active) || undefined}
        data-typed={typed[row.id]?.cells[column.name] && true}
        onMouseDown={(event) => {
          if (isEdited) return;
          const isAgain = isAt(active) && !event.shiftKey && document.activeElement === grid.current;
          // First, so that an open editor ends in its own cell.
          grid.current?.focus({ preventScroll: true });
          event.preventDefault();
          if (isAgain && matchMedia("(pointer: coarse)").matches) edit(textAt(place));
          else select(place, event.shiftKey);
        }}
        onMouseEnter={({ buttons }) => buttons === 1 && editing === undefined && select(place, true)}
        onDoubleClick={() => isEdited || edit(textAt(place))}
      >
        {isEdited ? <CellEditor column={column} initial={editing} onEnd={endEdit} /> : <span>{textAt(place)}</span>}
      </div>
    );
  }
  return (
    <div
      ref={grid}
      className="scroll grid"
      role="grid"
      tabIndex={0}
      aria-label={label}
      aria-multiselectable
      aria-rowcount={rows.length + 1}
      aria-activedescendant={drawn.some(({ index }) => index === end.row) ? endId : undefined}
      onKeyDown={onKeyDown}
    >
      <div role="rowgroup" style={{ height: virtualizer.getTotalSize() }}>
        <div role="row" aria-rowindex={1} className="grid-head">
          <div role="columnheader">Object</div>
          {columns.map(({ name, label, isRequired }) => (
            <div key={name} role="columnheader" title={name}>
              <span>{isRequired ? `${label} *` : label}</span>
            </div>
          ))}
        </div>
        {drawn.map(({ index, start }) => {
          const row = rows[index] as GridRow;
          const isBlank = row.isNew && !typed[row.id];
          return (
            <div key={index} role="row" aria-rowindex={index + 2} style={{ top: start }}>
              <div role="rowheader" data-faulty={isFaulty(row.id) || undefined}>
                {row.isNew ? (
                  <span className="faint">{isBlank ? "+ Type to add" : "New"}</span>
                ) : (
                  <button type="button" tabIndex={-1} title={row.title} onClick={() => onOpen(row)}>
                    {row.title || row.id}
                  </button>
                )}
              </div>
              {columns.map((column, at) => cell(row, column, { row: index, column: at }))}
            </div>
          );
        })}
      </div>
    </div>
  );
}

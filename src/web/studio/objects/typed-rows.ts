import { v7 as newId } from "uuid";
import type { CellFault, RowChange, SheetColumn, SheetRow } from "../../../api/studio.ts";

/** What is typed and not saved, by the row's id. The title names a row that a search has hidden. */
export type TypedRows = Record<string, RowChange & { title: string }>;

export interface GridRow extends SheetRow {
  isNew?: boolean;
}

export interface Place {
  row: number;
  column: number;
}

export function blankRow(): GridRow {
  return { id: newId(), title: "New", cells: {}, isNew: true };
}

export function textOf(typed: TypedRows, row: GridRow, property: string): string {
  return typed[row.id]?.cells[property]?.text ?? row.cells[property]?.text ?? "";
}

/** Puts a block of texts at a place. Rows beyond the last are new. A cell that is back at its stored text is no change. */
export function withBlock(
  typed: TypedRows,
  rows: GridRow[],
  columns: SheetColumn[],
  at: Place,
  block: string[][],
): TypedRows {
  const next = { ...typed };
  for (const [down, texts] of block.entries()) {
    const { id, title, isNew = false, cells: stored } = rows[at.row + down] ?? blankRow();
    const cells = { ...next[id]?.cells };
    for (const [right, text] of texts.entries()) {
      const name = columns[at.column + right]?.name;
      if (name === undefined) continue;
      if (text === (stored[name]?.text ?? "")) delete cells[name];
      else cells[name] = { text, seen: (cells[name] ?? { seen: stored[name]?.value ?? null }).seen };
    }
    if (Object.keys(cells).length > 0) next[id] = { id, title, isNew, cells };
    else delete next[id];
  }
  return next;
}

/** Once a fault has told what someone else wrote, that counts as seen. */
export function withSeen(typed: TypedRows, faults: CellFault[]): TypedRows {
  const next = structuredClone(typed);
  for (const { id, property = "", current } of faults) {
    const cell = next[id]?.cells[property];
    if (cell && current) cell.seen = current.value;
  }
  return next;
}

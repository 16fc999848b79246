export const COLUMN_TYPES = ["string", "integer", "double", "boolean", "date", "datetime"] as const;

export interface DraftColumn {
  header: string;
  use: "key" | "value" | "parent" | "none";
  property: string;
  /** Only for a new class. */
  type: (typeof COLUMN_TYPES)[number];
}

/** What a person decides about a table before it is imported. */
export interface ImportDraft {
  class: string;
  columns: DraftColumn[];
  dateOrder?: "day-first" | "month-first" | undefined;
  decimal?: "." | "," | undefined;
}

export interface DraftReply {
  draft: ImportDraft;
  rows: number;
  /** The first few values of each column. */
  samples: string[][];
  /** What a person should look at. */
  notes: string[];
  /** Those of the model that can take rows. */
  classes: { name: string; properties: { name: string; label: string; isLink: boolean }[] }[];
}

export interface ImportResult {
  created: number;
  updated: number;
  unchanged: number;
  errors: { line: number; message: string }[];
}

export interface ImportPreview extends ImportResult {
  /** The first few. `changes` is empty for a new object. */
  examples: { title: string; changes: string[] }[];
  /** The rows that have errors, as CSV. */
  refusedRows: string;
  /** What was assumed, and what stays as the field entered it. */
  notices: string[];
  /** After an import: where its mapping was saved. */
  mapping?: string | undefined;
}

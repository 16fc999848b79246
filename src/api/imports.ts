export const COLUMN_TYPES = ["string", "integer", "double", "boolean", "date", "datetime"] as const;

export interface DraftColumn {
  header: string;
  use: "key" | "value" | "parent" | "none";
  property: string;
  /** Only for a new class. */
  type: (typeof COLUMN_TYPES)[number];
}

/** What must be settled before a file's columns are known. */
export interface FileReading {
  sheet?: string | undefined;
  encoding?: string | undefined;
}

/** What a person decides about a table before it is imported. */
export interface ImportDraft extends FileReading {
  class: string;
  columns: DraftColumn[];
  dateOrder?: "day-first" | "month-first" | undefined;
  decimal?: "." | "," | undefined;
}

export interface DraftReply {
  draft: ImportDraft;
  rows: number;
  /** Only for a workbook: the sheet that was read, and all that are not empty. */
  sheets?: { read: string; all: string[] } | undefined;
  /** The first few values of each column. */
  samples: string[][];
  /** What a person should look at. */
  notes: string[];
  /** Those of the model that can take rows. */
  classes: {
    name: string;
    properties: { name: string; label: string; isLink: boolean; target?: string | undefined }[];
  }[];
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

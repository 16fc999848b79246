type Value = string | number | boolean;

export interface ModelState {
  /** The project's model.yaml. Empty if there is none. */
  text: string;
  /** 0 before the first. */
  release: number;
  /** Whether the current release says what this text says. */
  isReleased: boolean;
}

export interface Draft {
  text: string;
  /** The file and the release that it was made from. */
  base: { text: string; release: number };
  /** An earlier release whose templates come back with it. */
  templatesOf?: number | undefined;
}

export interface KeptDraft {
  version: number;
  draft: Draft | null;
}

export interface ReleaseInfo {
  release: number;
  at: string;
  by: string;
}

export interface ReleaseDetail {
  text: string;
  /** From the release before. */
  differences: string[];
}

export interface ModelFault {
  line: number;
  message: string;
}

export interface ReleaseOutcome {
  release: number;
  changed: boolean;
  differences: string[];
  migrated: number;
  /** Faults of templates, which stop no release. */
  warnings: string[];
}

interface PreviewNode {
  id: string;
  title: string;
  level: PreviewLevel;
}

/** `total` also counts the objects that are left out for brevity. */
export interface PreviewLevel {
  nodes: PreviewNode[];
  total: number;
}

export interface PreviewClass {
  name: string;
  label: string;
  stored: number;
  visible: number;
  /** What a device holds before its user has chosen any branch. */
  held: number;
  editable: string[];
  readOnly: string[];
  withheld: string[];
}

export interface GroupPreview {
  context: string;
  contexts: string[];
  profiles: string[];
  queries: string[];
  classes: PreviewClass[];
  views: { label: string; level: PreviewLevel }[];
}

export interface SheetClass {
  name: string;
  label: string;
  isAbstract: boolean;
  /** For a work package: the properties that say whose it is, and by when. */
  assignee?: string | undefined;
  due?: string | undefined;
}

export interface SheetColumn {
  name: string;
  label: string;
  isRequired: boolean;
  choices?: string[] | undefined;
  /** For a link: the class that it points to. */
  target?: string | undefined;
}

export interface StoredCell {
  value: Value | null;
  /** As it is typed. */
  text: string;
}

export interface SheetRow {
  id: string;
  title: string;
  subtitle?: string;
  /** Without the empty ones. */
  cells: Record<string, StoredCell>;
}

export interface Sheet {
  columns: SheetColumn[];
  rows: SheetRow[];
  total: number;
  next: string | null;
}

interface TypedCell {
  text: string;
  /** The value that its author saw there. */
  seen: Value | null;
}

export interface RowChange {
  id: string;
  isNew: boolean;
  cells: Record<string, TypedCell>;
}

export interface CellFault {
  id: string;
  /** Absent for a fault of the whole row. */
  property?: string | undefined;
  message: string;
  /** What someone else has written there meanwhile. */
  current?: StoredCell | undefined;
}

/** With any fault, nothing is saved. */
export interface SheetOutcome {
  saved: number;
  faults: CellFault[];
}

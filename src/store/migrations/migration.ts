import type { Dialect } from "../engine.ts";

export interface ColumnTypes {
  /** A primary key that counts up and is never used twice. */
  serial: string;
  /** Text that compares byte by byte on both databases. */
  key: string;
}

/** Gives the statements of one schema version. Times are milliseconds since 1970, flags 0 or 1, and JSON is text. */
export type Migration = (types: ColumnTypes, dialect: Dialect) => string[];

import { getOrCreate, own } from "../../base/collections.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { suggest, unknownName } from "../../base/suggest.ts";
import { quote } from "../../base/words.ts";
import type { ValueChanges } from "../../content/edits.ts";
import type { TraitChanges } from "../../content/traits.ts";
import type { PropertyDefinition, Value } from "../../model/definition.ts";
import type { Model } from "../../model/model.ts";
import { toValue } from "../../model/values.ts";
import { type CellReader, cellReader } from "../table/cells.ts";
import { BROKEN, headerKey, LineProblem, type Row, type Table } from "../table/table.ts";
import type { Field, Key, Mapping } from "./mapping.ts";

const ROUNDED_BY_EXCEL = /^\d[.,]\d+E\+\d\d$/;
const TOTAL = /^(grand total|total|sum|summe|gesamt)\s*:?$/i;

/** A key's values, in the order of its parts. A link's part is its target's key; null is an empty part. */
export type KeyValues = (Value | KeyValues | null)[];

/** A row with typed values, before any object is looked up. */
export interface TypedRow {
  line: number;
  /** Undefined when the mapping has no subclass column. */
  className: string | undefined;
  /** Undefined when it could not be read. */
  key: KeyValues | undefined;
  values: ValueChanges;
  /** Undefined when the mapping has none. */
  traits?: TraitChanges;
  /** In the order of the mapping's references. Null clears the link. */
  references: (KeyValues | null)[];
  faults: string[];
}

/** Reads a table's rows by a mapping. A fault of a whole column throws; a row keeps its own. */
export class RowReader {
  readonly #allRowsAlike: boolean;
  readonly #positions = new Map<string, number>();
  readonly #readers = new Map<Field, Map<PropertyDefinition, CellReader>>();

  constructor(
    private readonly model: Model,
    private readonly mapping: Mapping,
    private readonly table: Table,
    private readonly files?: ReadonlyMap<string, string | Problem>,
  ) {
    this.#allRowsAlike =
      table.rows.length > 1 && table.rows.every((row) => row.cells.length === table.rows[0]?.cells.length);
    const { line, cells } = table.header;
    const faults = mapping.columns.flatMap((name) => {
      const found = positionsOf(name, cells);
      if (found[0] === undefined) return unknownName("column", name, cells);
      this.#positions.set(name, found[0]);
      return found.length > 1 ? `The column "${name}" stands twice in the header.` : [];
    });
    if (faults.length > 0) throw new LineProblem(line, faults.join(" "));
  }

  read(row: Row): TypedRow {
    const { mapping } = this;
    const typed: TypedRow = {
      line: row.line,
      className: undefined,
      key: undefined,
      values: {},
      references: [],
      faults: [],
    };
    const tolerate = <T>(action: () => T): T | undefined => {
      const result = attempt(action);
      if (result instanceof LineProblem) throw result;
      if (!(result instanceof Problem)) return result;
      typed.faults.push(result.message);
      return undefined;
    };

    tolerate(() => this.#checkLength(row));
    for (const [column, position] of this.#positions)
      if (row.cells[position]?.startsWith(BROKEN))
        typed.faults.push(`Column "${column}" has ${row.cells[position].slice(1)}.`);
    if (row === this.table.rows.at(-1) && TOTAL.test(row.cells[0] ?? "")) {
      typed.faults.push("This last row looks like a spreadsheet's total. Delete it, or move it up if it is data.");
    }
    if (typed.faults.length > 0) return typed;
    typed.key = tolerate(() => this.#ownKey(row));
    const className = tolerate(() => this.#classOf(row));
    if (className === undefined) return typed;
    typed.className = mapping.subclass && className;

    for (const field of mapping.fields) {
      const value = tolerate(() => this.#value(row, className, field));
      if (value !== undefined) typed.values[field.property] = value;
    }
    for (const field of mapping.traits) {
      const value = tolerate(() => this.#value(row, className, field, field.definition)) ?? null;
      typed.traits ??= {};
      typed.traits[field.property] = value === null ? null : { type: field.type, value };
    }
    typed.references = mapping.references.map(({ target }) => tolerate(() => this.#key(row, target)) ?? null);
    return typed;
  }

  /** A row of another length has usually slipped: its values would land in the wrong properties. */
  #checkLength({ cells }: Row): void {
    const { length } = this.table.header.cells;
    const isShort = cells.length < length && [...this.#positions.values()].some((position) => position >= cells.length);
    // Some programs end every row with a delimiter.
    const isPadded = this.#allRowsAlike && cells.slice(length).every((cell) => cell === "");
    if (isShort || (cells.length > length && !isPadded)) {
      const hint = isShort ? "" : " A cell that holds the delimiter needs quotes around it.";
      throw new Problem("invalid_file", `The row has ${cells.length} cells, but the header has ${length}.${hint}`);
    }
  }

  /** A stray quote runs on to the next one, and takes the rows between them into its cell. */
  #refuseSwallowedRows(column: string, text: string): void {
    const { delimiter, header } = this.table;
    if (delimiter === undefined || !text.includes("\n")) return;
    const breaks = text.split("\n").length - 1;
    if (text.split(delimiter).length - 1 < breaks * (header.cells.length - 1)) return;
    const fix = 'Look for a stray quote ("). If it really is one text, make the property multiline.';
    throw new Problem(
      "invalid_file",
      `Column "${column}": this cell runs over ${breaks + 1} lines that look like rows. ${fix}`,
    );
  }

  #classOf(row: Row): string {
    const { subclass, key } = this.mapping;
    if (!subclass) return key.class;
    const text = this.#cell(row, subclass.column);
    const known = subclass.values ?? Object.fromEntries(this.model.family(key.class).map((name) => [name, name]));
    return text === "" && !own(known, "*") ? key.class : translate(subclass.column, text, known);
  }

  #ownKey(row: Row): KeyValues {
    const values = this.#key(row, this.mapping.key);
    const rounded = values?.find((value) => typeof value === "string" && ROUNDED_BY_EXCEL.test(value));
    if (rounded) {
      throw new Problem(
        "invalid_value",
        `The key ${rounded} has lost digits in a spreadsheet. Format its column as text, and export again.`,
      );
    }
    if (values) return values;
    const columns = this.mapping.key.parts.map((part) => ("target" in part ? part.property : `"${part.column}"`));
    throw new Problem("invalid_value", `The key (${columns.join(", ")}) is empty.`);
  }

  /** Null when every part is empty. Only a link may be empty on its own: an object at the top has no parent. */
  #key(row: Row, key: Key): KeyValues | null {
    const values = key.parts.map((part) =>
      "target" in part ? this.#key(row, part.target) : (this.#value(row, key.class, part) ?? null),
    );
    if (values.every((value) => value === null)) return null;
    const empty = key.parts.find((part, index) => "column" in part && values[index] === null);
    if (empty && "column" in empty) throw new Problem("invalid_value", `The key column "${empty.column}" is empty.`);
    return values;
  }

  /** Undefined for an empty cell of a property that this row's class lacks. */
  #value(
    row: Row,
    className: string,
    field: Field,
    property = this.model.findProperty(className, field.property),
  ): Value | null | undefined {
    const { column = "", constant, translations } = field;
    const cell = constant === undefined ? this.#cell(row, column) : "";
    const text = field.empty?.includes(cell) ? "" : cell;
    if (!property) {
      if (text === "") return undefined;
      throw new Problem(
        "invalid_value",
        `Column "${column}": a ${className} has no ${field.property}. Leave it empty.`,
      );
    }

    if (!property.multiline) this.#refuseSwallowedRows(column, text);
    const isTranslated = translations && (text !== "" || Object.hasOwn(translations, ""));
    const given = constant ?? (isTranslated ? translate(column, text, translations) : text);
    try {
      const file = property.type === "file" ? this.files?.get(String(given)) : undefined;
      if (file instanceof Problem) throw file;
      if (file) return file;
      const isNumeric = property.type === "double" || property.type === "integer";
      if (isNumeric && given === cell && this.#isNumber(row, column)) return toValue(property, Number(cell));
      const isText = typeof given === "string" || (given !== null && property.type === "string");
      return isText ? this.#reader(field, property)(String(given)) : toValue(property, given);
    } catch (error) {
      if (!(error instanceof Problem) || error instanceof LineProblem || constant !== undefined) throw error;
      throw new Problem(error.code, `Column "${column}": ${error.message}`);
    }
  }

  #reader(field: Field, property: PropertyDefinition): CellReader {
    const { rows, delimiter = "," } = this.table;
    // Where commas separate cells, a point marks decimals. But nobody writes a whole number as 1.000 to mean one.
    const prefersDecimalPoint = delimiter === "," && property.type !== "integer";
    const { column: name = "", constant, translations } = field;
    const cells = () =>
      constant === undefined && !translations
        ? rows
            .filter((row) => !this.#isNumber(row, name))
            .map((row) => ({ line: row.line, text: this.#cell(row, name) }))
        : [];
    const readers = getOrCreate(this.#readers, field, () => new Map<PropertyDefinition, CellReader>());
    return getOrCreate(readers, property, () =>
      cellReader(property, { name, cells, prefersDecimalPoint }, field.spelling),
    );
  }

  #isNumber({ numbers }: Row, column: string): boolean {
    return numbers?.includes(this.#positions.get(column) ?? Number.NaN) ?? false;
  }

  #cell({ cells }: Row, column: string): string {
    return cells[this.#positions.get(column) ?? -1] ?? "";
  }
}

export function positionsOf(name: string, header: string[]): number[] {
  const exact = header.flatMap((cell, position) => (cell === name ? position : []));
  return exact.length > 0
    ? exact
    : header.flatMap((cell, position) => (headerKey(cell) === headerKey(name) ? position : []));
}

function translate<T>(column: string, text: string, table: Record<string, T>): T {
  const known = Object.keys(table);
  const entry = [text, known.find((each) => each.toLowerCase() === text.toLowerCase()), "*"].find(
    (each) => each !== undefined && Object.hasOwn(table, each),
  );
  if (entry !== undefined) return table[entry] as T;
  throw new Problem(
    "invalid_value",
    `Column "${column}": the mapping does not know ${quote(text)}. ${suggest(text, known)}`,
  );
}

import { getOrCreate, own } from "../../base/collections.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { suggest } from "../../base/suggest.ts";
import { quote } from "../../base/words.ts";
import type { ValueChanges } from "../../content/edits.ts";
import type { TraitChanges } from "../../content/traits.ts";
import type { PropertyDefinition, Value } from "../../model/definition.ts";
import type { Model } from "../../model/model.ts";
import { toValue } from "../../model/values.ts";
import { type CellReader, ColumnSurvey, cellReader } from "../table/cells.ts";
import { BROKEN, LineProblem, type Row } from "../table/table.ts";
import type { Field, Key, Mapping } from "./mapping.ts";
import type { SpooledTable } from "./spooled-table.ts";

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
  readonly #positions: Map<string, number>;
  readonly #readers = new Map<Field, Map<PropertyDefinition, CellReader>>();

  constructor(
    private readonly model: Model,
    private readonly mapping: Mapping,
    private readonly table: SpooledTable,
    private readonly files?: ReadonlyMap<string, string | Problem>,
  ) {
    this.#positions = table.positions;
  }

  /** With `only`, it reads just the key, the class and those fields. */
  read(row: Row, only?: Field[]): TypedRow {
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
    if (row.line === this.table.lastLine && TOTAL.test(row.cells[0] ?? "")) {
      typed.faults.push("This last row looks like a spreadsheet's total. Delete it, or move it up if it is data.");
    }
    if (typed.faults.length > 0) return typed;
    typed.key = tolerate(() => this.#ownKey(row));
    const className = tolerate(() => this.#classOf(row));
    if (className === undefined) return typed;
    typed.className = mapping.subclass && className;

    for (const field of only ?? mapping.fields) {
      const value = tolerate(() => this.#value(row, className, field));
      if (value !== undefined) typed.values[field.property] = value;
    }
    if (only) return typed;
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
    const isPadded = this.table.isUniform && cells.slice(length).every((cell) => cell === "");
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
    const readers = getOrCreate(this.#readers, field, () => new Map<PropertyDefinition, CellReader>());
    return getOrCreate(readers, property, () => {
      const { surveys, delimiter = "," } = this.table;
      // Where commas separate cells, a point marks decimals. But nobody writes a whole number as 1.000 to mean one.
      const prefersDecimalPoint = delimiter === "," && property.type !== "integer";
      const { column: name = "", constant, translations } = field;
      const isSpelled = constant === undefined && !translations;
      const survey = (isSpelled && surveys.get(this.#positions.get(name) ?? -1)) || new ColumnSurvey();
      return cellReader(property, { name, survey, prefersDecimalPoint }, field.spelling);
    });
  }

  #isNumber({ numbers }: Row, column: string): boolean {
    return numbers?.includes(this.#positions.get(column) ?? Number.NaN) ?? false;
  }

  #cell({ cells }: Row, column: string): string {
    return cells[this.#positions.get(column) ?? -1] ?? "";
  }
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

import { getOrCreate } from "../../base/collections.ts";
import { unknownName } from "../../base/suggest.ts";
import type { Model } from "../../model/model.ts";
import { type Scratch, Spool } from "../bulk/spool.ts";
import { ColumnSurvey } from "../table/cells.ts";
import { ROW_CODEC } from "../table/row-codec.ts";
import { LineProblem, positionsOf, type Row, type TableStream } from "../table/table.ts";
import type { Field, Key, Mapping } from "./mapping.ts";

/** A table that has been read through once, with what only all of its rows together can tell. */
export interface SpooledTable extends Omit<TableStream, "batches"> {
  rows: Spool<Row>;
  /** By the mapping's names for the columns. */
  positions: Map<string, number>;
  /** By position, for the columns of numbers and dates. */
  surveys: Map<number, ColumnSurvey>;
  lastLine: number;
  /** Whether there are several rows, all of one length. */
  isUniform: boolean;
}

export async function spoolTable(
  scratch: Scratch,
  model: Model,
  mapping: Mapping,
  { batches, ...table }: TableStream,
): Promise<SpooledTable> {
  const positions = locateColumns(mapping, table.header);
  const surveys = new Map<number, ColumnSurvey>();
  for (const { column = "" } of spelledFields(model, mapping))
    getOrCreate(surveys, positions.get(column) ?? -1, () => new ColumnSurvey());

  const surveyed = [...surveys];
  const rows = new Spool(scratch, ROW_CODEC);
  const lengths = new Set<number>();
  let lastLine = 0;
  for await (const batch of batches) {
    for (const row of batch) {
      for (const [position, survey] of surveyed)
        if (!row.numbers?.includes(position)) survey.add(row.line, row.cells[position] ?? "");
      lengths.add(row.cells.length);
      lastLine = row.line;
      rows.push(row);
    }
  }
  return { ...table, rows, positions, surveys, lastLine, isUniform: rows.length > 1 && lengths.size === 1 };
}

function locateColumns({ columns }: Mapping, { line, cells }: Row): Map<string, number> {
  const positions = new Map<string, number>();
  const faults = columns.flatMap((name) => {
    const found = positionsOf(name, cells);
    if (found[0] === undefined) return unknownName("column", name, cells);
    positions.set(name, found[0]);
    return found.length > 1 ? `The column "${name}" stands twice in the header.` : [];
  });
  if (faults.length > 0) throw new LineProblem(line, faults.join(" "));
  return positions;
}

function spelledFields(model: Model, { key, fields, traits, references }: Mapping): Field[] {
  const inClass = (className: string, field: Field): Field[] =>
    model.family(className).some((name) => ColumnSurvey.bearsOn(model.findProperty(name, field.property)?.type))
      ? [field]
      : [];
  const inKey = ({ class: className, parts }: Key): Field[] =>
    parts.flatMap((part) => ("target" in part ? inKey(part.target) : inClass(className, part)));
  return [
    ...[key, ...references.map(({ target }) => target)].flatMap(inKey),
    ...fields.flatMap((field) => inClass(key.class, field)),
    ...traits.filter(({ definition }) => ColumnSurvey.bearsOn(definition.type)),
  ];
}

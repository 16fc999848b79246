import type { CellFault, RowChange, SheetOutcome } from "../../api/studio.ts";
import { getOrCreate } from "../../base/collections.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { count, quote } from "../../base/words.ts";
import { Display } from "../../content/display.ts";
import { applyEdit, completeEdit, type Edit, findUnsoundEdits } from "../../content/edits.ts";
import type { ContentObject } from "../../content/objects.ts";
import { type CellReader, ColumnSurvey, cellReader } from "../../exchange/table/cells.ts";
import type { DecimalMark } from "../../exchange/table/numbers.ts";
import type { PropertyDefinition } from "../../model/definition.ts";
import type { ContentWriter } from "../../repository/writer.ts";
import { fitsInCell, objectsOf, storedCell } from "./sheet.ts";

export interface SheetChanges {
  class: string;
  rows: RowChange[];
  decimal: DecimalMark;
  timeZone: string;
}

interface Line {
  row: RowChange;
  before: ContentObject | undefined;
  edit: Edit;
}

/** Writes all typed cells, or none and tells what is wrong with which. */
export async function saveSheet(writer: ContentWriter, user: string, changes: SheetChanges): Promise<SheetOutcome> {
  const { model, objects } = writer;
  const faults: CellFault[] = [];
  await objects.load(changes.rows.map(({ id }) => id));
  const lines = changes.rows.flatMap((row): Line[] => {
    const { id, isNew } = row;
    const before = objects.get(id)?.object;
    if (before ? model.isA(before.class, changes.class) : isNew)
      return [{ row, before, edit: { id, class: before?.class ?? changes.class, values: {} } }];
    faults.push({ id, message: "This object has been deleted, or is of another class now." });
    return [];
  });

  // Links come last, since they may name a new row by the title that its other cells give it.
  const properties = [...new Set(lines.flatMap(({ row }) => Object.keys(row.cells)))]
    .map((name) => model.property(changes.class, name))
    .sort((a, b) => Number(a.type === "link") - Number(b.type === "link"));
  for (const property of properties) {
    const { name } = property;
    if (!fitsInCell(property)) throw new Problem("invalid_value", `${name} cannot be typed into a cell.`);
    const read = property.type === "link" ? await linkReader(writer, property, lines) : valueReader(property, changes);
    for (const { row, edit } of lines) {
      const cell = row.cells[name];
      const value = cell && attempt(() => read(cell.text.trim()));
      if (value instanceof Problem) faults.push({ id: row.id, property: name, message: value.message });
      else if (value !== undefined) edit.values[name] = value;
    }
  }

  faults.push(...(await findUnseen(writer, lines, changes.decimal)));
  const edits = lines.map(({ before, edit }) => completeEdit(model, before, edit));
  const faulty = new Set(faults.map(({ id }) => id));
  for (const [position, { message }] of await objects.evaluate((get) => findUnsoundEdits(model, get, edits))) {
    const edit = edits[position];
    if (!edit || faulty.has(edit.id)) continue;
    const property = model.findProperty(changes.class, message.split(" ")[0] ?? "")?.name;
    faults.push({ id: edit.id, property, message });
  }
  if (faults.length > 0) return { saved: 0, faults };
  await writer.write(edits, { source: "api", sourceName: "Studio", user, isInformed: true });
  return { saved: edits.length, faults };
}

/** Cells in which someone else has written since their author looked. */
function findUnseen({ model, objects }: ContentWriter, lines: Line[], decimal: DecimalMark): Promise<CellFault[]> {
  return objects.evaluate((lookup) =>
    lines.flatMap(({ row, before, edit }) =>
      Object.entries(edit.values).flatMap(([name, value]) => {
        const stored = before?.values[name] ?? null;
        if (!before || stored === value || stored === row.cells[name]?.seen) return [];
        const current = storedCell(new Display(model, lookup), before, model.property(before.class, name), decimal);
        const news = stored === null ? "cleared this" : `changed this to ${quote(current.text)}`;
        return { id: row.id, property: name, current, message: `Someone has ${news}. Save again to replace that.` };
      }),
    ),
  );
}

function valueReader(property: PropertyDefinition, { rows, decimal, timeZone }: SheetChanges): CellReader {
  const { name, type } = property;
  const survey = new ColumnSurvey();
  if (ColumnSurvey.bearsOn(type))
    for (const [index, { cells }] of rows.entries()) survey.add(index + 1, cells[name]?.text.trim() ?? "");
  const reader = attempt(() =>
    cellReader(property, { name, survey, prefersDecimalPoint: true }, { decimal, timeZone }),
  );
  if (!(reader instanceof Problem)) return reader;
  return (text) => {
    if (text === "") return null;
    throw new Problem("invalid_value", "Day and month cannot be told apart in this column. Write dates as 2026-03-31.");
  };
}

/** A target is named by its id, else by its title, else by its first text, which is usually its code. */
async function linkReader(writer: ContentWriter, property: PropertyDefinition, lines: Line[]): Promise<CellReader> {
  const { tx, model, objects } = writer;
  const { target = "" } = property;
  const added = lines.flatMap(({ before, edit }) =>
    !before && model.isA(edit.class, target) ? applyEdit(undefined, edit) : [],
  );
  const stored = await objectsOf(tx, model, target);
  const indexes = await objects.evaluate((lookup) => {
    const display = new Display(model, lookup);
    const firstText = (object: ContentObject): unknown =>
      object.values[model.class(object.class).properties.find(({ type }) => type === "string")?.name ?? ""];
    const namings = [({ id }: ContentObject) => id, (object: ContentObject) => display.title(object), firstText];
    return namings.map((nameOf) => {
      const index = new Map<string, string[]>();
      for (const object of [...stored, ...added])
        getOrCreate(index, String(nameOf(object) ?? "").toLowerCase(), () => []).push(object.id);
      return index;
    });
  });
  return (text) => {
    if (text === "") return null;
    const ids = indexes.map((index) => index.get(text.toLowerCase())).find(Boolean) ?? [];
    if (ids.length > 1)
      throw new Problem("invalid_value", `${count(ids.length, "object")} are called ${quote(text)}. Enter the id.`);
    if (!ids[0])
      throw new Problem("invalid_value", `No ${target === "*" ? "object" : target} is called ${quote(text)}.`);
    return ids[0];
  };
}

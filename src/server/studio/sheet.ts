import type { Sheet, SheetClass, SheetColumn, SheetRow, StoredCell } from "../../api/studio.ts";
import type { PageRequest } from "../../base/collections.ts";
import { fold } from "../../base/fold.ts";
import { Display } from "../../content/display.ts";
import type { ContentObject } from "../../content/objects.ts";
import { sortObjects } from "../../content/order.ts";
import { isPackageFinished, isTemplate, packageRole } from "../../content/work.ts";
import type { DecimalMark } from "../../exchange/table/numbers.ts";
import type { PropertyDefinition, PropertyType } from "../../model/definition.ts";
import type { Model } from "../../model/model.ts";
import { holdsValue, isCompanion } from "../../model/parts.ts";
import { ObjectCache } from "../../repository/object-cache.ts";
import { eachObject } from "../../repository/object-rows.ts";
import type { ContentSnapshot } from "../../repository/repository.ts";
import type { Session } from "../../store/session.ts";

const NOT_TYPED: readonly PropertyType[] = ["signature", "drawing", "file", "bytes", "chart"];

export interface SheetRequest extends PageRequest {
  class: string;
  search: string;
  open?: boolean | undefined;
  decimal: DecimalMark;
}

export function fitsInCell(property: PropertyDefinition): boolean {
  return holdsValue(property) && !isCompanion(property) && !NOT_TYPED.includes(property.type);
}

export function sheetClasses(model: Model | undefined): SheetClass[] {
  return (model?.definition.classes ?? []).map(({ name, label, abstract, work }) => ({
    name,
    label,
    isAbstract: abstract === true,
    ...(work?.role === "package" && { assignee: work.assignee, due: work.due }),
  }));
}

export async function objectsOf(session: Session, model: Model, kind: string): Promise<ContentObject[]> {
  const objects: ContentObject[] = [];
  for await (const object of eachObject(session, model.family(kind))) objects.push(object);
  return objects;
}

/** A value in a spelling that reads back as the same value. */
export function storedCell(
  display: Display,
  object: ContentObject,
  property: PropertyDefinition,
  decimal: DecimalMark,
): StoredCell {
  const value = object.values[property.name] ?? null;
  if (typeof value === "number" && !property.list) return { value, text: String(value).replace(".", decimal) };
  return { value, text: display.valueAs(object, { ...property, unit: "" }, value) };
}

/** A page of a class's objects in list order. Each word of the search must be in a row's title or cells. */
export async function readSheet({ session, model }: ContentSnapshot, request: SheetRequest): Promise<Sheet> {
  const { class: kind, search, decimal, limit, cursor = "0" } = request;
  const isOpen = (object: ContentObject): boolean =>
    packageRole(model, object) !== undefined && !isPackageFinished(model, object) && !isTemplate(model, object);
  const properties = model.findClass(kind)?.properties.filter(fitsInCell) ?? [];
  const objects = (await objectsOf(session, model, kind)).filter((object) => !request.open || isOpen(object));
  const words = fold(search).split(/\s+/).filter(Boolean);
  const cache = new ObjectCache(session);
  cache.adopt(objects);

  return cache.explore(model, (graph) => {
    const display = new Display(model, graph.get);
    const rowOf = (object: ContentObject): SheetRow => ({
      id: object.id,
      title: display.title(object),
      subtitle: display.subtitle(object),
      cells: Object.fromEntries(
        properties
          .filter(({ name }) => name in object.values)
          .map(({ name }) => [name, storedCell(display, object, model.property(object.class, name), decimal)]),
      ),
    });
    function matches(object: ContentObject): boolean {
      const { title, cells } = rowOf(object);
      const text = fold([title, ...Object.values(cells).map((cell) => cell.text)].join(" "));
      return words.every((word) => text.includes(word));
    }
    const found = sortObjects(graph, words.length > 0 ? objects.filter(matches) : objects);
    const end = Number(cursor) + limit;
    return {
      columns: properties.map(columnOf),
      rows: found.slice(Number(cursor), end).map(rowOf),
      total: found.length,
      next: end < found.length ? String(end) : null,
    };
  });
}

function columnOf({ name, label, type, required, unit, list, target }: PropertyDefinition): SheetColumn {
  return {
    name,
    label: unit && !unit.includes("{") ? `${label} (${unit})` : label,
    isRequired: required === true,
    choices: type === "boolean" ? ["Yes", "No"] : list?.map((item) => item.label),
    target,
  };
}

import { isShown } from "../../../content/conditions.ts";
import { fieldsFor, type Hotspot, hotspotsOn, isField } from "../../../content/hotspots.ts";
import { type ContentObject, mayRead } from "../../../content/objects.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import { SPOT } from "../../../model/hotspot.ts";
import { t } from "../../ui/language.ts";
import type { Plant } from "../field-context.ts";

/** A hotspot as this user gets to see it. */
export interface ShownSpot extends Hotspot {
  id: string;
  label: string;
  property: PropertyDefinition | undefined;
  /** It leads nowhere for this user, so only the editor shows it. */
  isLoose: boolean;
}

export function spotsOn(plant: Plant, document: ContentObject): ShownSpot[] {
  return hotspotsOn(plant.graph, document).map((spot) => {
    const { object, kind, name, target } = spot;
    const property = propertyOf(plant, spot);
    // A device that holds only some branches may fetch the target yet.
    const mayBeFetched = plant.device.isPartial && SPOT.target in object.values;
    const isLoose = isField(kind) ? !property : !target && !mayBeFetched;
    const ownLabel = isField(kind) ? property?.label : target && titleOf(plant, target);
    const label = name || ownLabel || t(isLoose ? "Leads nowhere" : "Not on this device");
    return { ...spot, id: object.id, label, property, isLoose };
  });
}

function propertyOf({ graph, model }: Plant, { object, kind, target }: Hotspot): PropertyDefinition | undefined {
  if (!target) return undefined;
  return fieldsFor(kind, model.class(target.class)).find(
    (each) => each.name === object.values[SPOT.property] && mayRead(target, each.name) && isShown(graph, target, each),
  );
}

/** With the subtitle, since that is commonly the tag that the drawing has. */
export function titleOf({ display }: Plant, object: ContentObject): string {
  return [display.title(object), display.subtitle(object)].filter(Boolean).join(" · ");
}

/** The address of a spot on its document. */
export function addressOfSpot({ id, values }: ContentObject): string {
  return `/documents/${values[SPOT.document]}?spot=${id}`;
}

/** Where a tap on a link or an object spot leads. */
export function addressOfTarget({ model }: Plant, { object: { values }, target }: Hotspot): string {
  return target && model.has(target.class, "document")
    ? `/documents/${target.id}?page=${values[SPOT.targetPage] ?? 1}`
    : `/objects/${values[SPOT.target]}`;
}

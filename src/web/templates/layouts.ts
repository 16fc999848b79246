import type { Selector } from "../../markup/subject.ts";

/** How an area takes its room: all that there is, the width of a row, or what its content needs. */
export type Layout = "fill" | "row" | "block" | "inline";

export const LAYOUTS: Record<Selector, Layout> = {
  contentArea: "fill",
  childArea: "fill",
  childItem: "row",
  rootItem: "row",
  propertyItem: "row",
  profileItem: "row",
  editor: "block",
  taskProperty: "block",
  indicators: "inline",
  hotSpot: "inline",
};

import type { Datum } from "../../expression/datum.ts";
import type { Scope } from "../run/scope.ts";
import type { Selector } from "../subject.ts";
import type { Element } from "../syntax/tree.ts";
import type { ViewShape } from "./view-model.ts";

/** The ways in which one template asks for another. */
export type TemplateUse =
  | { name: string }
  | { inline: Element; scope: Scope }
  | {
      selector: Selector | "comboBox";
      /** Where a converter has named the item. Default: what the control shows. */
      item?: Datum;
      /** The selector's own settings, such as its suffix. */
      setting?(property: string): Datum;
    };

export const TEMPLATE: ViewShape<TemplateUse> = { kind: "a template" };

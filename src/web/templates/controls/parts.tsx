import { type ReactNode, use } from "react";
import type { Selector } from "../../../markup/subject.ts";
import { propertyView } from "../../../markup/view/values.ts";
import { subjectOf } from "../../../markup/view/views.ts";
import { ClassIcon } from "../../field/browse/class-icon.tsx";
import { Details } from "../../field/browse/details.tsx";
import { HistoryList } from "../../field/browse/history-list.tsx";
import { ObjectActions } from "../../field/browse/object-actions.tsx";
import { DocumentList } from "../../field/documents/document-list.tsx";
import { BuiltIn } from "../built-in.tsx";
import { SurroundingContext } from "../surrounding.ts";
import { type ControlProps, readerOf } from "./control.ts";

const SELECTORS: Record<string, Selector> = {
  ObjectRow: "childItem",
  Indicators: "indicators",
  ChildList: "childArea",
  PropertyRow: "propertyItem",
  PropertyEditor: "editor",
};

/** A piece of the app itself, about whatever its place in the template is bound to. */
export function PartControl({ element, drawing, style }: ControlProps): ReactNode {
  const { builtIn } = use(SurroundingContext);
  const { views } = drawing.scope;
  const { hierarchy, model } = views.app;

  function part(): ReactNode {
    if (element.tag === "Default") return builtIn;
    const bound = subjectOf(drawing.scope.contextOf(element));
    if (!bound || !("object" in bound)) return null;
    const { object } = bound;
    const name = readerOf(element, drawing).text("Property");
    const subject = name ? subjectOf(propertyView({ views, object }, name)) : bound;
    const selector = SELECTORS[element.tag];
    if (selector) return subject && <BuiltIn selector={selector} subject={subject} />;
    switch (element.tag) {
      case "ObjectIcon":
        return <ClassIcon icon={model.class(object.class).icon} color="gray" />;
      case "Details":
        return <Details hierarchy={hierarchy} object={object} parent={hierarchy.parents(object)[0]} />;
      case "DocumentList":
        return <DocumentList owner={object} />;
      case "History":
        return <HistoryList object={object} />;
      default:
        return <ObjectActions hierarchy={hierarchy} object={object} />;
    }
  }

  return (
    <div className="template-part" data-part={element.tag} style={style} inert={!drawing.isEnabled}>
      {part()}
    </div>
  );
}

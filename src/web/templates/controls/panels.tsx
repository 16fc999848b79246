import { UnstyledButton } from "@mantine/core";
import { IconChevronDown, IconChevronRight } from "@tabler/icons-react";
import type { CSSProperties, ReactNode } from "react";
import { change } from "../../../markup/run/events.ts";
import { textOf, truthOf } from "../../../markup/run/format.ts";
import { track } from "../../../markup/run/looks.ts";
import { type Element, elementsIn, literalOf } from "../../../markup/syntax/tree.ts";
import { draws } from "../../../markup/template.ts";
import { TEMPLATE } from "../../../markup/view/template-use.ts";
import { selfOf } from "../../../markup/view/view-model.ts";
import { type ControlProps, captionOf, type Drawing, readerOf, useOutcome } from "./control.ts";

const GROWING_PARTS = ["Default", "ChildList", "Details", "DocumentList", "History"];

const drawAll = (elements: Element[], drawing: Drawing): ReactNode[] =>
  elements.map((each) => drawing.draw(each, drawing));

export function GridPanel({ element, drawing, style }: ControlProps): ReactNode {
  const { scope } = drawing;
  function tracks(property: string, fitted: string): string {
    const written = elementsIn(element, property).map((each) => textOf(scope.get(each, "Size")));
    const sizes = written.length > 0 ? written : (literalOf(element, property) ?? "*").split(",");
    return sizes.map((size) => (track(size) ?? "minmax(0, 100fr)").replace(/^auto$/, fitted)).join(" ");
  }
  const gridTemplate = `${tracks("RowDefinitions", "max-content")} / ${tracks("ColumnDefinitions", "minmax(0, max-content)")}`;
  return (
    <div className="template-panel template-grid" style={{ gridTemplate, ...style }}>
      {drawAll(element.children, drawing)}
    </div>
  );
}

export function isSideways(element: Element, drawing: Drawing): boolean {
  const given = readerOf(element, drawing).text("Orientation");
  return given ? /^(horizontal|row)$/i.test(given) : /^(Horizontal|Wrap|Flex)/.test(element.tag);
}

/** A list takes the room that its neighbours leave, and so does an input in a row. */
function grows(child: Element, isRow: boolean): boolean {
  if (child.properties.has(isRow ? "Width" : "Height")) return false;
  if (literalOf(child, isRow ? "HorizontalAlignment" : "VerticalAlignment")?.endsWith("Expand")) return true;
  if (isRow)
    return (
      draws(child, ({ kind }) => ["input", "picker", "slider", "progress", "list"].includes(kind)) ||
      /^(Default|ObjectRow|Property)/.test(child.tag)
    );
  const scrolls = ({ kind, tag, properties }: Element): boolean =>
    kind === "scroll" ||
    (kind === "list" && !tag.startsWith("Items")) ||
    GROWING_PARTS.includes(tag) ||
    properties.has("ContentTemplate");
  return draws(child, scrolls);
}

/** A file with several elements at its top is one of these too. */
export function StackPanel({ element, drawing, style }: ControlProps): ReactNode {
  const isRow = isSideways(element, drawing);
  const shown = element.children.filter((child) => truthOf(drawing.scope.get(child, "IsVisible")));
  const [fitted, growing] = isRow
    ? ["minmax(0, max-content)", "minmax(0, 1fr)"]
    : ["max-content", "var(--growing-row)"];
  const tracks = shown.map((child) => (grows(child, isRow) ? growing : fitted)).join(" ");
  const layout: CSSProperties = /^(Wrap|Flex)/.test(element.tag)
    ? { display: "flex", flexFlow: isRow ? "row wrap" : "column" }
    : isRow
      ? { gridTemplateColumns: tracks, gridAutoFlow: "column" }
      : { gridTemplateRows: tracks };
  const gap = element.tag === "StackLayout" || element.kind === "template" ? 6 : undefined;
  return (
    <div className="template-panel" style={{ gap, ...layout, ...style }}>
      {drawAll(shown, drawing)}
    </div>
  );
}

export function BoxPanel({ element, drawing, style }: ControlProps): ReactNode {
  const kind = element.kind === "scroll" ? "template-scroll" : element.tag === "Frame" ? "template-frame" : "";
  return (
    <div className={`template-panel ${kind}`} style={style} tabIndex={element.kind === "scroll" ? 0 : undefined}>
      {drawAll(element.children, drawing)}
    </div>
  );
}

/** Shows its content, or else what it is bound to, by a template. */
export function ContentPanel(props: ControlProps): ReactNode {
  const { element, drawing, style } = props;
  const { scope } = drawing;
  const content = scope.get(element, "Content");
  const use = selfOf(TEMPLATE, scope.get(element, "ContentTemplate")) ?? selfOf(TEMPLATE, content);
  if (!use && element.children.length > 0) return <BoxPanel {...props} />;
  const item = element.properties.has("Content") && !selfOf(TEMPLATE, content) ? content : scope.contextOf(element);
  return (
    <div className="template-panel template-holder" style={style}>
      {use ? item !== null && drawing.show(("item" in use && use.item) || item, use) : captionOf(content)}
    </div>
  );
}

/** Elements that were written inside a property, or else its text. */
export function drawProperty(element: Element, property: string, drawing: Drawing): ReactNode {
  const elements = elementsIn(element, property);
  if (elements.length > 0) return drawAll(elements, drawing);
  const use = selfOf(TEMPLATE, drawing.scope.get(element, property));
  return use ? drawing.show(drawing.scope.contextOf(element), use) : readerOf(element, drawing).text(property);
}

export function Expander({ element, drawing, style }: ControlProps): ReactNode {
  const { run } = useOutcome();
  const isOpen = readerOf(element, drawing).truth("Value");
  const Mark = isOpen ? IconChevronDown : IconChevronRight;
  return (
    <div style={style}>
      <UnstyledButton
        className="row"
        aria-expanded={isOpen}
        onClick={() => run(change(drawing.scope, element, { Value: !isOpen }, "change"))}
      >
        <span className="grow">{drawProperty(element, "Header", drawing)}</span>
        <Mark aria-hidden />
      </UnstyledButton>
      {isOpen && drawAll(element.children, drawing)}
    </div>
  );
}

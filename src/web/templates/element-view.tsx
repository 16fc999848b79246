import { type ComponentType, type KeyboardEvent, type ReactNode, use, useEffect, useEffectEvent } from "react";
import { listensTo, raise } from "../../markup/run/events.ts";
import { truthOf } from "../../markup/run/format.ts";
import type { Kind } from "../../markup/syntax/elements.ts";
import type { Element } from "../../markup/syntax/tree.ts";
import { onDemand } from "../ui/on-demand.tsx";
import { ErrorText } from "../ui/states.tsx";
import { useAction } from "../ui/use-action.ts";
import { type ControlProps, type Drawing, styleOf } from "./controls/control.ts";
import { BusyView, ImageView, ProgressView, ShapeView, TextView } from "./controls/displays.tsx";
import { ButtonControl, CheckControl, DateControl } from "./controls/inputs.tsx";
import { ListControl } from "./controls/lists.tsx";
import { BoxPanel, ContentPanel, Expander, GridPanel, StackPanel } from "./controls/panels.tsx";
import { PartControl } from "./controls/parts.tsx";
import { TextField } from "./controls/text-input.tsx";
import { Boundary, faultNoteOf } from "./fault.tsx";
import { SurroundingContext } from "./surrounding.ts";

const CONTROLS: Partial<Record<Kind, ComponentType<ControlProps>>> = {
  grid: GridPanel,
  stack: StackPanel,
  box: BoxPanel,
  scroll: BoxPanel,
  content: ContentPanel,
  expander: Expander,
  shape: ShapeView,
  text: TextView,
  image: ImageView,
  progress: ProgressView,
  busy: BusyView,
  input: TextField,
  check: CheckControl,
  slider: onDemand(async () => (await import("./controls/slider.tsx")).SliderControl),
  date: DateControl,
  picker: onDemand(async () => (await import("./controls/picker.tsx")).PickerControl),
  button: ButtonControl,
  list: ListControl,
  part: PartControl,
};

const keys = new WeakMap<Element, number>();
let lastKey = 0;

/** An element keeps its key, and so its input and focus, when a neighbour is hidden. */
function keyOf(element: Element): number {
  if (!keys.has(element)) keys.set(element, ++lastKey);
  return keys.get(element) ?? 0;
}

export function drawElement(element: Element, around: Drawing): ReactNode {
  const { scope } = around;
  const Control =
    element.kind === "stack" && element.properties.has("ItemsSource") ? ListControl : CONTROLS[element.kind];
  if (!Control || !truthOf(scope.get(element, "IsVisible"))) return null;
  const drawing = truthOf(scope.get(element, "IsEnabled")) ? around : { ...around, isEnabled: false };
  const props = { element, drawing, style: styleOf(element, scope) };
  const key = keyOf(element);
  if (element.properties.has("Behaviors") || element.kind === "list")
    return <Attended key={key} {...props} control={Control} />;
  return <Control key={key} {...props} />;
}

/** A control with behaviours, or a list. A list whose filter fails must leave the input for that filter standing. */
function Attended({ control: Control, ...props }: ControlProps & { control: ComponentType<ControlProps> }): ReactNode {
  const { element, drawing, style } = props;
  const { path } = use(SurroundingContext);
  const action = useAction();
  const load = useEffectEvent(
    () => listensTo(element, "load") && action.run(() => raise(drawing.scope, element, "load")),
  );
  useEffect(() => void load(), []);

  const takesTaps = listensTo(element, "tap") && element.kind !== "button" && element.kind !== "check";
  const { gridRow, gridColumn } = style;
  const place = { gridRow, gridColumn };
  const control = (
    <Boundary attempt={drawing.scope} fallback={(error) => <div style={place}>{faultNoteOf(path, error)}</div>}>
      <Control {...props} style={takesTaps ? { ...style, gridRow: undefined, gridColumn: undefined } : style} />
    </Boundary>
  );
  if (!takesTaps)
    return action.error ? (
      <div style={place}>
        {control}
        <ErrorText error={action.error} />
      </div>
    ) : (
      control
    );

  const tap = (): void => void (drawing.isEnabled && action.run(() => raise(drawing.scope, element, "tap")));
  const press = ({ key, target, currentTarget }: KeyboardEvent): void =>
    void (target === currentTarget && ["Enter", " "].includes(key) && tap());
  return (
    // biome-ignore lint/a11y/useSemanticElements: it may hold any control, which a button may not
    <div
      role="button"
      tabIndex={0}
      className="template-panel template-tappable"
      style={place}
      onClick={tap}
      onKeyDown={press}
    >
      {control}
      <ErrorText error={action.error} />
    </div>
  );
}

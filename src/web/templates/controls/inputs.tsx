import { Button, Checkbox, Input, Switch, TextInput } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { Moment } from "../../../expression/datum.ts";
import { canRun, change, raise } from "../../../markup/run/events.ts";
import { onLocalClock, plainOf } from "../../../markup/run/format.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { type ControlProps, readerOf, splitStyle, useOutcome } from "./control.ts";

/** Whether the control may be used now. One that is bound to what the user cannot change shows that. */
export function isUsable({ element, drawing: { scope, isEnabled } }: ControlProps, property = "Value"): boolean {
  return isEnabled && !scope.writerOf(element, property)?.isRefused;
}

export function ButtonControl({ element, drawing, style }: ControlProps): ReactNode {
  const { scope, isEnabled } = drawing;
  const read = readerOf(element, drawing);
  const action = useAction();
  const { outer, inner } = splitStyle(style);
  return (
    <div className="template-control" style={{ ...outer, padding: undefined }}>
      <Button
        size="lg"
        px="md"
        fullWidth
        variant={element.tag === "Button" ? "default" : "subtle"}
        className="template-button"
        style={inner}
        aria-label={read.text("AutomationProperties.Name") || undefined}
        disabled={!isEnabled || !canRun(scope, element)}
        onClick={() => action.run(() => raise(scope, element, "tap"))}
      >
        {read.text("Text")}
        {element.children.map((child) => drawing.draw(child, drawing))}
      </Button>
      <ErrorText error={action.error} />
    </div>
  );
}

export function CheckControl(props: ControlProps): ReactNode {
  const { element, drawing, style } = props;
  const read = readerOf(element, drawing);
  const { error, run } = useOutcome();
  const isOn = read.truth("Value");
  const label = [read.text("Header"), read.text(isOn ? "OnContent" : "OffContent")].filter(Boolean).join(": ");
  const toggle = (): void =>
    run(change(drawing.scope, element, { Value: !isOn }, isOn ? "off" : "on", "change", "tap"));
  const Box = element.tag === "CheckBox" ? Checkbox : Switch;
  return (
    <div className="template-control template-check" style={style}>
      {element.tag === "ToggleButton" ? (
        <Input.Wrapper error={error} flex={1}>
          <Button
            size="lg"
            fullWidth
            variant={isOn ? "filled" : "default"}
            aria-pressed={isOn}
            disabled={!isUsable(props)}
            onClick={toggle}
          >
            {label || read.name()}
          </Button>
        </Input.Wrapper>
      ) : (
        <Box
          size="lg"
          label={label}
          aria-label={label || read.name()}
          error={error}
          disabled={!isUsable(props)}
          checked={isOn}
          onChange={toggle}
        />
      )}
    </div>
  );
}

/** The device's own picker, in the user's own format. Unlike XAML's, it can be empty. */
export function DateControl(props: ControlProps): ReactNode {
  const { element, drawing, style } = props;
  const { scope } = drawing;
  const read = readerOf(element, drawing);
  const { error, run } = useOutcome();
  // While a year is being typed, the days on the way to it must be neither stored nor overwritten.
  const [unfinished, setUnfinished] = useState<string>();
  const { outer, inner } = splitStyle(style);
  function dayOf(property: string): string {
    const plain = plainOf(scope.get(element, property));
    const moment = plain instanceof Moment ? plain : Moment.read(String(plain));
    return moment ? onLocalClock(moment).toISOString().slice(0, 10) : "";
  }
  function pick({ value, validity }: HTMLInputElement): void {
    const isWhole = !validity.badInput && !value.startsWith("0");
    setUnfinished(isWhole ? undefined : value);
    if (isWhole) run(change(scope, element, { Value: Moment.read(value) ?? null }, "change"));
  }
  return (
    <TextInput
      className="template-control"
      type="date"
      size="lg"
      label={read.text("Header") || undefined}
      aria-label={read.name()}
      min={dayOf("MinDate") || undefined}
      max={dayOf("MaxDate") || "9999-12-31"}
      disabled={!isUsable(props)}
      error={error}
      style={outer}
      styles={{ input: inner }}
      value={unfinished ?? dayOf("Value")}
      onChange={({ target }) => pick(target)}
      onBlur={() => setUnfinished(undefined)}
    />
  );
}

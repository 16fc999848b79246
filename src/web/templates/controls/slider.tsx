import { Input, Slider } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { change } from "../../../markup/run/events.ts";
import { numberOf } from "../../../markup/run/format.ts";
import { type ControlProps, readerOf, useOutcome } from "./control.ts";
import { isUsable } from "./inputs.tsx";

export function SliderControl(props: ControlProps): ReactNode {
  const { element, drawing, style } = props;
  const read = readerOf(element, drawing);
  const { error, run } = useOutcome();
  const [dragged, setDragged] = useState<number>();
  const min = read.number("Minimum") ?? 0;
  return (
    <Input.Wrapper className="template-control" size="lg" label={read.text("Header")} error={error} style={style}>
      <Slider
        size="xl"
        my="md"
        thumbLabel={read.name()}
        min={min}
        max={read.number("Maximum") ?? 100}
        step={read.number("StepFrequency") ?? 1}
        disabled={!isUsable(props)}
        value={dragged ?? numberOf(drawing.scope.get(element, "Value")) ?? min}
        onChange={setDragged}
        onChangeEnd={(Value) =>
          run(change(drawing.scope, element, { Value }, "change").finally(() => setDragged(undefined)))
        }
      />
    </Input.Wrapper>
  );
}

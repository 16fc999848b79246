import { Button, Group, Text, TextInput } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { attempt } from "../../../base/problem.ts";
import { type Span, spanOf, warningOf } from "../../../content/bounds.ts";
import { earlierReadings } from "../../../content/my-work.ts";
import { taskRole } from "../../../content/work.ts";
import { formatRounded } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { usePlant } from "../field-context.ts";
import { Remark } from "../parts.tsx";
import { LineChart } from "../values/line-chart.tsx";
import type { EditorProps } from "./editor.ts";
import { SaveForm } from "./save-form.tsx";
import { readTyped, toTyped } from "./typed-value.ts";

const QUARTERS = [25, 50, 75, 100];

export function describeSpan({ min, max }: Span): string {
  if (min === undefined) return max === undefined ? "" : t("at most {0}", formatRounded(max));
  return max === undefined
    ? t("at least {0}", formatRounded(min))
    : t("{0} to {1}", formatRounded(min), formatRounded(max));
}

export function NumberEditor(props: EditorProps): ReactNode {
  const { object, property, value, onSave } = props;
  const { model, display } = usePlant();
  const [text, setText] = useState(toTyped(property, value ?? property.default));
  const read = (): ReturnType<typeof readTyped> => readTyped(property, text, value);
  const typed = attempt(read);
  const unit = display.unit(object, property);
  const role = taskRole(model, object);
  const isResult = role?.value === property.name;
  const [expected, allowed] = [property.warn, property.limits].map((bounds) => describeSpan(spanOf(object, bounds)));
  const isUnusual = typeof typed === "number" && warningOf(object, property, typed) !== undefined;

  return (
    <SaveForm onSubmit={() => onSave(read)}>
      <Group gap="xs" wrap="nowrap">
        <NumberInput
          aria-label={property.label}
          data-autofocus
          isWhole={property.type === "integer"}
          unit={unit}
          text={text}
          onText={setText}
        />
        {/* Some phones' number pads have no minus. */}
        <Button
          size="xl"
          px="md"
          variant="default"
          aria-label={t("Change the sign")}
          onClick={() => setText(text.startsWith("-") ? text.slice(1) : `-${text}`)}
        >
          ±
        </Button>
      </Group>
      {isResult && role.kind === "progress" ? (
        <Group grow gap="xs">
          {QUARTERS.map((share) => (
            <Button key={share} size="xl" px={0} fz="md" variant="default" onClick={() => onSave(() => share)}>
              {share} %
            </Button>
          ))}
        </Group>
      ) : (
        (expected || allowed) && (
          <Remark color={isUnusual ? "yellow" : "dimmed"}>
            {expected
              ? t("Expected: {0}.", `${expected} ${unit}`.trim())
              : t("Allowed: {0}.", `${allowed} ${unit}`.trim())}{" "}
            {isUnusual && t("This value is saved, and flagged.")}
          </Remark>
        )
      )}
      {isResult && <EarlierReadings {...props} />}
    </SaveForm>
  );
}

interface NumberInputProps {
  label?: string;
  "aria-label"?: string;
  isWhole: boolean;
  unit: string;
  text: string;
  onText(text: string): void;
}

export function NumberInput({ isWhole, unit, text, onText, ...rest }: NumberInputProps): ReactNode {
  return (
    <TextInput
      {...rest}
      flex={1}
      size={rest.label ? "lg" : "xl"}
      autoComplete="off"
      inputMode={isWhole ? "numeric" : "decimal"}
      rightSection={unit && <Text c="dimmed">{unit}</Text>}
      rightSectionWidth={unit ? `calc(${unit.length}ch + 28px)` : undefined}
      rightSectionPointerEvents="none"
      value={text}
      onFocus={(event) => event.target.select()}
      onChange={(event) => onText(event.target.value)}
    />
  );
}

function EarlierReadings({ object, property }: EditorProps): ReactNode {
  const { graph, display } = usePlant();
  const readings = earlierReadings(graph, object).slice(-24);
  const last = readings.at(-1);
  if (!last) return null;
  const thresholds = Object.values(spanOf(object, property.warn)).flatMap((value) =>
    value === undefined ? [] : { value },
  );
  const title = t("Earlier readings. The last was {0}.", display.valueAs(object, property, last.value));
  return (
    <LineChart
      height={130}
      chart={{ title, series: [{ points: readings.map(({ at, value }) => [at, value]) }], thresholds }}
    />
  );
}

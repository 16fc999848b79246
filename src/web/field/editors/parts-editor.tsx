import { Button, Group, NativeSelect, Textarea, TextInput } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { attempt, Problem } from "../../../base/problem.ts";
import { isOutOfOrder } from "../../../content/bounds.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import type { Model } from "../../../model/model.ts";
import { LANGUAGE, t } from "../../ui/language.ts";
import { usePlant } from "../field-context.ts";
import { Remark } from "../parts.tsx";
import { YES_OR_NO } from "./choice-editors.tsx";
import type { EditorProps } from "./editor.ts";
import { NumberInput } from "./number-editor.tsx";
import { SaveForm } from "./save-form.tsx";
import { readTyped, toTyped } from "./typed-value.ts";

const languageNames = new Intl.DisplayNames(LANGUAGE, { type: "language" });

/** One input for each language, slot, or end of a range. */
export function PartsEditor({ object, property, onSave }: EditorProps): ReactNode {
  const { model, display } = usePlant();
  const inputs = inputsOf(model, object.class, property);
  const [texts, setTexts] = useState(() =>
    Object.fromEntries(inputs.map((each) => [each.name, toTyped(each, object.values[each.name])])),
  );
  const read = () =>
    Object.fromEntries(
      inputs.map((each) => [each.name, readTyped(each, texts[each.name] ?? "", object.values[each.name])]),
    );
  const values = attempt(read);
  const isDisordered = property.range && !(values instanceof Problem) && isOutOfOrder(Object.values(values));
  return (
    <SaveForm onSubmit={() => onSave(read)}>
      {inputs.map((each) => (
        <PartInput
          key={each.name}
          property={each}
          unit={display.unit(object, each)}
          text={texts[each.name] ?? ""}
          onText={(text) => setTexts({ ...texts, [each.name]: text })}
        />
      ))}
      {isDisordered && <Remark color="yellow">{t("These are not in order from least to most.")}</Remark>}
    </SaveForm>
  );
}

function inputsOf(model: Model, className: string, whole: PropertyDefinition): PropertyDefinition[] {
  const parts = (kind: string, labelOf: (key: string) => string): PropertyDefinition[] =>
    model
      .partsOf(className, whole.name)
      .flatMap((each) => (each.part?.kind === kind ? { ...each, label: labelOf(each.part.key ?? "") } : []));
  if (whole.indexed) return parts("slot", String);
  if (whole.multilingual)
    return [{ ...whole, label: t("Original") }, ...parts("language", (key) => languageNames.of(key) ?? key)];
  const norm = whole.range === "minNormMax" ? [{ ...whole, label: t("Norm") }] : [];
  return [...parts("min", () => t("Minimum")), ...norm, ...parts("max", () => t("Maximum"))];
}

interface PartInputProps {
  property: PropertyDefinition;
  unit: string;
  text: string;
  onText(text: string): void;
}

export function PartInput({
  property: { type, label, list, multiline },
  unit,
  text,
  onText,
}: PartInputProps): ReactNode {
  const shared = {
    size: "lg",
    label,
    value: text,
    onChange: ({ target }: { target: { value: string } }) => onText(target.value),
  };
  const choices = list ?? (type === "boolean" ? YES_OR_NO : undefined);
  if (choices)
    return (
      <NativeSelect
        {...shared}
        data={[{ value: "", label: "" }, ...choices.map((each) => ({ value: String(each.value), label: each.label }))]}
      />
    );
  if (multiline) return <Textarea {...shared} rows={3} />;
  if (type !== "integer" && type !== "double")
    return <TextInput {...shared} type={type === "datetime" ? "datetime-local" : type === "date" ? type : "text"} />;
  return (
    <Group gap="xs" wrap="nowrap" align="end">
      <NumberInput label={label} isWhole={type === "integer"} unit={unit} text={text} onText={onText} />
      <Button
        size="lg"
        px="md"
        variant="default"
        aria-label={t("Change the sign")}
        onClick={() => onText(text.startsWith("-") ? text.slice(1) : `-${text}`)}
      >
        ±
      </Button>
    </Group>
  );
}

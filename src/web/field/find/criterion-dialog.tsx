import { Button, Group, NativeSelect } from "@mantine/core";
import { IconPlus, IconX } from "@tabler/icons-react";
import { type ReactNode, useMemo, useState } from "react";
import { Problem } from "../../../base/problem.ts";
import { say } from "../../../base/say.ts";
import { BOUNDS, type Criterion, toCriterion } from "../../../content/find/criteria.ts";
import { sortObjects } from "../../../content/order.ts";
import { type PropertyDefinition, RANGE_TYPES, type Value } from "../../../model/definition.ts";
import { type Phrase, t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { Dialog } from "../editors/dialog.tsx";
import { PartInput } from "../editors/parts-editor.tsx";
import { SaveForm } from "../editors/save-form.tsx";
import { choiceOf, SearchableChoices } from "../editors/searchable-choices.tsx";
import { readTyped, toTyped } from "../editors/typed-value.ts";
import { usePlant } from "../field-context.ts";
import { RowButton, SIDE_BUTTON } from "../parts.tsx";

/** A range's key is its bounds. */
const COMPARISONS: Record<string, Phrase> = {
  is: "Is",
  in: "Is one of",
  "gte lte": "From … to",
  "gt lt": "Between, without the ends",
  gte: "At least",
  gt: "More than",
  lte: "At most",
  lt: "Less than",
};

interface CriterionDialogProps {
  property: PropertyDefinition;
  criterion: Criterion | undefined;
  onSave(criterion: Criterion | undefined): void;
  onClose(): void;
}

interface Field {
  key: number;
  text: string;
}

function takeApart(criterion: Criterion | undefined): [comparison: string, values: (Value | null | undefined)[]] {
  if (Array.isArray(criterion)) return ["in", criterion];
  if (typeof criterion !== "object") return ["is", [criterion]];
  const bounds = BOUNDS.filter((bound) => bound in criterion);
  return [bounds.join(" "), bounds.map((bound) => criterion[bound])];
}

export function CriterionDialog({ property, criterion, onSave, onClose }: CriterionDialogProps): ReactNode {
  const { type, list, label } = property;
  const [[first, values]] = useState(takeApart(criterion));
  const [comparison, setComparison] = useState(type === "link" ? "in" : first);
  const [fields, setFields] = useState(
    values.map((value, key): Field => ({ key, text: toTyped(property, value ?? undefined) })),
  );
  const saving = useAction();
  const offered = Object.keys(COMPARISONS).slice(0, RANGE_TYPES.includes(type) && !list ? undefined : 2);
  const bounds = comparison.split(" ");
  const shown = comparison === "in" ? fields : bounds.map((_, index) => fields[index] ?? { key: index - 2, text: "" });
  const add = (text: string): void =>
    setFields([...fields, { key: Math.max(0, ...fields.map(({ key }) => key)) + 1, text }]);

  async function save(): Promise<void> {
    const typed = shown.map(({ text }) => readTyped(property, text, undefined));
    const [low = null, high = null] = typed;
    if (bounds.length > 1 && low !== null && high !== null && low > high)
      throw new Problem("invalid_value", say("The range ends before it starts."));
    const range = Object.fromEntries(bounds.map((bound, index) => [bound, typed[index]]));
    onSave(
      toCriterion(
        property,
        comparison === "is" ? low : comparison === "in" ? typed.filter((each) => each !== null) : range,
      ),
    );
    onClose();
  }

  const isWords = type === "string" && !list;
  return (
    <Dialog title={label} onClose={onClose}>
      <SaveForm label={t("Apply")} onSubmit={() => saving.run(save)}>
        {type !== "link" && type !== "boolean" && (
          <NativeSelect
            size="lg"
            aria-label={t("Comparison")}
            data={offered.map((value) => ({
              value,
              label: t(value === "is" && isWords ? "Contains all the words" : (COMPARISONS[value] ?? "Is")),
            }))}
            value={comparison}
            onChange={(event) => setComparison(event.target.value)}
          />
        )}
        {shown
          .filter(({ text }) => type !== "link" || text)
          .map((field, index) => (
            <Group key={field.key} gap={0} wrap="nowrap" align="end" className="criterion-value">
              <div className="grow">
                {type === "link" ? (
                  <Target id={field.text} />
                ) : (
                  <PartInput
                    property={{
                      ...property,
                      multiline: false,
                      label: bounds.length > 1 ? t(index === 0 ? "From" : "To") : t("Value"),
                    }}
                    unit={property.unit?.includes("{") ? "" : (property.unit ?? "")}
                    text={field.text}
                    onText={(text) => setFields(shown.map((each) => (each === field ? { ...each, text } : each)))}
                  />
                )}
              </div>
              {comparison === "in" && (
                <RowButton
                  icon={IconX}
                  label={t("Remove")}
                  onClick={() => setFields(fields.filter((each) => each !== field))}
                />
              )}
            </Group>
          ))}
        {type === "link" && (
          <Targets property={property} onPick={(id) => fields.some(({ text }) => text === id) || add(id)} />
        )}
        {type !== "link" && comparison === "in" && (
          <Button size="lg" variant="default" leftSection={<IconPlus />} onClick={() => add("")}>
            {t("Add a value")}
          </Button>
        )}
        <ErrorText error={saving.error} />
      </SaveForm>
      <Group grow gap="xs" mt="sm">
        <Button
          {...SIDE_BUTTON}
          onClick={() => {
            onSave(undefined);
            onClose();
          }}
        >
          {t("Any")}
        </Button>
        <Button {...SIDE_BUTTON} onClick={onClose}>
          {t("Cancel")}
        </Button>
      </Group>
    </Dialog>
  );
}

function Target({ id }: { id: string }): ReactNode {
  const { graph, display } = usePlant();
  const object = graph.get(id);
  return (
    <div className="row" aria-current>
      {object ? display.title(object) : t("An object that is not on this device")}
    </div>
  );
}

function Targets({ property, onPick }: { property: PropertyDefinition; onPick(id: string): void }): ReactNode {
  const { graph, display } = usePlant();
  const { target = "", label } = property;
  const choices = useMemo(
    () => sortObjects(graph, graph.ofClass(target)).map((each) => choiceOf(display, each)),
    [graph, display, target],
  );
  return <SearchableChoices label={label} choices={choices} height={280} onPick={(id) => onPick(String(id))} />;
}

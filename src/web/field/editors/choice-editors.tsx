import { Button, SimpleGrid, Text } from "@mantine/core";
import { type ReactNode, useMemo } from "react";
import { optionsOf } from "../../../content/bounds.ts";
import { choicesFor, restrictionsOn } from "../../../content/find/choices.ts";
import { propertyOfKind } from "../../../content/find/query.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { taskRole } from "../../../content/work.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import type { Model } from "../../../model/model.ts";
import { t } from "../../ui/language.ts";
import { usePlant } from "../field-context.ts";
import { describeCriterion } from "../find/describe-criterion.ts";
import { Remark } from "../parts.tsx";
import type { EditorProps } from "./editor.ts";
import { type Choice, choiceOf, SearchableChoices } from "./searchable-choices.tsx";

const MOST_BUTTONS = 7;

export const YES_OR_NO = [
  { value: true, label: t("Yes") },
  { value: false, label: t("No") },
];

/** An inspection is done or not done yet, and knows no "no". */
export function answersTo(model: Model, object: ContentObject, property: PropertyDefinition): typeof YES_OR_NO {
  const role = taskRole(model, object);
  return role?.kind === "inspection" && role.value === property.name ? [{ value: true, label: t("Done") }] : YES_OR_NO;
}

/** A pick list, or yes and no. One tap saves. */
export function ChoiceEditor({ object, property, value, onSave }: EditorProps): ReactNode {
  const { model } = usePlant();
  const own = property.options
    ? optionsOf(object, property).map((option) => ({ value: option, label: option }))
    : undefined;
  const choices: Choice[] = own ?? property.list ?? answersTo(model, object, property);
  if (choices.length === 0) return <Text c="dimmed">{t("There is nothing to choose from.")}</Text>;
  if (choices.length > MOST_BUTTONS)
    return (
      <SearchableChoices
        label={property.label}
        choices={choices}
        value={value}
        onPick={(picked) => onSave(() => picked)}
      />
    );
  return (
    <SimpleGrid cols={property.type === "boolean" ? choices.length : 1} spacing="xs">
      {choices.map((choice) => (
        <Button
          key={String(choice.value)}
          size="xl"
          h="auto"
          mih={60}
          px="sm"
          styles={{ label: { whiteSpace: "normal", lineHeight: 1.3 } }}
          variant={choice.value === value ? "filled" : "default"}
          aria-pressed={choice.value === value}
          onClick={() => onSave(() => choice.value)}
        >
          {choice.label}
        </Button>
      ))}
    </SimpleGrid>
  );
}

/** A dynamic list says what has narrowed it. That cannot be overruled here. */
export function LinkEditor({ object, property, value, onSave }: EditorProps): ReactNode {
  const plant = usePlant();
  const { graph, model, display } = plant;
  const choices = useMemo(
    () => choicesFor(graph, object, property).map((each) => choiceOf(display, each)),
    [graph, display, object, property],
  );
  const restrictions = restrictionsOn(graph, object, property).flatMap(({ property: name, values }) => {
    const compared = propertyOfKind(model, property.target ?? "", name);
    return compared ? `${compared.label}: ${describeCriterion(plant, compared, values)}` : [];
  });
  return (
    <>
      {restrictions.length > 0 && <Remark color="blue">{restrictions.join(" · ")}</Remark>}
      <SearchableChoices
        label={property.label}
        choices={choices}
        value={value}
        onPick={(picked) => onSave(() => picked)}
      />
    </>
  );
}

import { Button, SimpleGrid, Stack, Text, TextInput, UnstyledButton } from "@mantine/core";
import { IconSearch } from "@tabler/icons-react";
import { type ReactNode, useMemo, useState } from "react";
import { optionsOf } from "../../../content/bounds.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { sortObjects } from "../../../content/order.ts";
import { taskRole } from "../../../content/work.ts";
import type { PropertyDefinition, Value } from "../../../model/definition.ts";
import type { Model } from "../../../model/model.ts";
import { t } from "../../ui/language.ts";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { usePlant } from "../field-context.ts";
import type { EditorProps } from "./editor.ts";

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

interface Choice {
  value: Value;
  label: string;
  detail?: string;
}

/** A pick list, or yes and no. One tap saves. */
export function ChoiceEditor(props: EditorProps): ReactNode {
  const { object, property, value, onSave } = props;
  const { model } = usePlant();
  const own = property.options
    ? optionsOf(object, property).map((option) => ({ value: option, label: option }))
    : undefined;
  const choices: Choice[] = own ?? property.list ?? answersTo(model, object, property);
  if (choices.length === 0) return <Text c="dimmed">{t("There is nothing to choose from.")}</Text>;
  if (choices.length > MOST_BUTTONS) return <SearchableChoices {...props} choices={choices} />;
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

export function LinkEditor(props: EditorProps): ReactNode {
  const { graph, display } = usePlant();
  const { target = "" } = props.property;
  const choices = useMemo(
    () =>
      sortObjects(graph, graph.ofClass(target)).map((object) => ({
        value: object.id,
        label: display.title(object),
        detail: display.subtitle(object),
      })),
    [graph, display, target],
  );
  return <SearchableChoices {...props} choices={choices} />;
}

function SearchableChoices({ property, value, onSave, choices }: EditorProps & { choices: Choice[] }): ReactNode {
  const [search, setSearch] = useState("");
  const items = useMemo(() => {
    const words = search.toLowerCase().split(/\s+/);
    return choices
      .filter(({ label, detail = "" }) => words.every((word) => `${label} ${detail}`.toLowerCase().includes(word)))
      .map((choice) => ({ ...choice, id: String(choice.value) }));
  }, [choices, search]);

  return (
    <Stack gap="xs" h="min(420px, 55dvh)">
      <TextInput
        size="lg"
        aria-label={t("Filter")}
        placeholder={t("Filter")}
        leftSection={<IconSearch />}
        value={search}
        onChange={(event) => setSearch(event.target.value)}
      />
      {items.length === 0 && <Text c="dimmed">{t("Nothing matches.")}</Text>}
      <VirtualList label={property.label} items={items} reveal={value === undefined ? undefined : String(value)}>
        {(choice) => (
          <UnstyledButton
            className="row"
            aria-current={choice.value === value}
            onClick={() => onSave(() => choice.value)}
          >
            <span className="grow">
              {choice.label}
              <Text component="span" display="block" size="sm" c="dimmed">
                {choice.detail}
              </Text>
            </span>
          </UnstyledButton>
        )}
      </VirtualList>
    </Stack>
  );
}

import { Stack, Text, TextInput, UnstyledButton } from "@mantine/core";
import { IconSearch } from "@tabler/icons-react";
import { type ReactNode, useMemo, useState } from "react";
import { fold, foldedWords } from "../../../base/fold.ts";
import type { Display } from "../../../content/display.ts";
import type { ContentObject } from "../../../content/objects.ts";
import type { Value } from "../../../model/definition.ts";
import { t } from "../../ui/language.ts";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { Remark } from "../parts.tsx";

export interface Choice {
  value: Value;
  label: string;
  detail?: string;
}

export function choiceOf(display: Display, object: ContentObject): Choice {
  return { value: object.id, label: display.title(object), detail: display.subtitle(object) };
}

interface SearchableChoicesProps {
  label: string;
  choices: Choice[];
  value?: Value | undefined;
  height?: number;
  onPick(value: Value): void;
}

export function SearchableChoices({ label, choices, value, height = 420, onPick }: SearchableChoicesProps): ReactNode {
  const [search, setSearch] = useState("");
  const all = useMemo(
    () =>
      choices.map((choice) => ({
        ...choice,
        id: String(choice.value),
        text: fold(`${choice.label} ${choice.detail ?? ""}`),
      })),
    [choices],
  );
  const items = useMemo(() => {
    const words = foldedWords(search);
    return all.filter(({ text }) => words.every((word) => text.includes(word)));
  }, [all, search]);

  return (
    <Stack gap="xs" h={`min(${height}px, 55dvh)`}>
      <TextInput
        size="lg"
        aria-label={t("Filter")}
        placeholder={t("Filter")}
        leftSection={<IconSearch />}
        value={search}
        onChange={(event) => setSearch(event.target.value)}
      />
      {items.length === 0 && (
        <Text c="dimmed">{t(choices.length > 0 ? "Nothing matches." : "There is nothing to choose from.")}</Text>
      )}
      <VirtualList label={label} items={items} reveal={value === undefined ? undefined : String(value)}>
        {(choice) => (
          <UnstyledButton className="row" aria-current={choice.value === value} onClick={() => onPick(choice.value)}>
            <span className="grow">
              {choice.label}
              <Remark>{choice.detail}</Remark>
            </span>
          </UnstyledButton>
        )}
      </VirtualList>
    </Stack>
  );
}

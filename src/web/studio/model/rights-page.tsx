import { ActionIcon, Button, Stack, Text } from "@mantine/core";
import { IconArrowUp } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { PageFrame } from "../../desk/parts.tsx";
import { useEditor } from "./draft.ts";
import { Foldable } from "./foldable.tsx";
import { Field } from "./form.tsx";
import { RemoveButton } from "./inputs.tsx";
import type { Schema } from "./schema.ts";
import type { Section } from "./sections.ts";
import { setIn } from "./yaml-text.ts";

export function RightsPage({
  section: { key, label, about },
  schema,
}: {
  section: Section;
  schema: Schema;
}): ReactNode {
  const { content, set, change } = useEditor();
  const [open, setOpen] = useState<number>();
  const stored = content?.[key];
  const rules: unknown[] = Array.isArray(stored) ? stored : [];
  function add(): void {
    set([key, rules.length], { right: "read" });
    setOpen(rules.length);
  }
  function moveUp(index: number): void {
    change((text) => setIn(setIn(text, [key, index], rules[index - 1]), [key, index - 1], rules[index]));
    setOpen(undefined);
  }
  function remove(index: number): void {
    set([key, index], undefined);
    setOpen(undefined);
  }
  return (
    <PageFrame title={label}>
      <Text c="dimmed">{about}</Text>
      <Stack gap={6}>
        {[...rules.keys()].map((index) => {
          const name = `Rule ${index + 1}`;
          const tools = (
            <>
              {index > 0 && (
                <ActionIcon
                  variant="subtle"
                  color="gray"
                  size={36}
                  aria-label={`Move ${name} up`}
                  title="Move up"
                  onClick={() => moveUp(index)}
                >
                  <IconArrowUp size={16} />
                </ActionIcon>
              )}
              <RemoveButton label={name} onClick={() => remove(index)} />
            </>
          );
          return (
            <Foldable
              key={index}
              name={name}
              path={[key, index]}
              tools={tools}
              isOpen={open === index}
              onToggle={() => setOpen(open === index ? undefined : index)}
            >
              <Field schema={schema.items ?? {}} path={[key, index]} kind={key} label={name} />
            </Foldable>
          );
        })}
      </Stack>
      <Button variant="default" w="fit-content" onClick={add}>
        Add a rule
      </Button>
    </PageFrame>
  );
}

import { Button, Group, Stack, Text } from "@mantine/core";
import { type ComponentType, type ReactNode, useState } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import type { PropertyDefinition, PropertyType, Value } from "../../../model/definition.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { usePlant } from "../field-context.ts";
import { ChoiceEditor, LinkEditor } from "./choice-editors.tsx";
import type { EditorProps } from "./editor.ts";
import { DateEditor, NumberEditor, TextEditor } from "./input-editors.tsx";

export const EDITORS: Record<PropertyType, ComponentType<EditorProps>> = {
  string: TextEditor,
  integer: NumberEditor,
  double: NumberEditor,
  boolean: ChoiceEditor,
  date: DateEditor,
  datetime: DateEditor,
  link: LinkEditor,
};

export const SIDE_BUTTON = { size: "xl", px: "xs", fz: "md", variant: "light", color: "gray" } as const;

export interface SideAction {
  label: string;
  /** What it writes, if anything. */
  sets?: { property: string; value: Value | null };
}

interface ValueFormProps {
  object: ContentObject;
  property: PropertyDefinition;
  hint?: string | undefined;
  sideActions: SideAction[];
  /** Called once the entry is on the device's disk, or after a side action that writes nothing. */
  onDone(): void;
}

/** The editor that fits a property, with other ways out below it. */
export function ValueForm({ object, property, hint, sideActions, onDone }: ValueFormProps): ReactNode {
  const { device, display } = usePlant();
  // What syncs in while the editor is open has not been seen, and overwriting it is a conflict.
  const [opened] = useState(object);
  const saving = useAction();
  const Editor = property.list ? ChoiceEditor : EDITORS[property.type];

  async function save(name: string, value: Value | null): Promise<void> {
    if (value !== (opened.values[name] ?? null))
      await device.setProperty(object.id, name, value, { seen: opened.change });
    onDone();
  }

  return (
    <Stack gap="sm">
      {hint && <Text c="dimmed">{hint}</Text>}
      <ErrorText error={saving.error} />
      {!property.readOnly && (
        <Editor
          property={property}
          unit={display.unit(object, property)}
          value={opened.values[property.name]}
          onSave={(read) => saving.run(() => save(property.name, read()))}
        />
      )}
      <Group grow gap="xs">
        {sideActions.map(({ label, sets }) => (
          <Button
            key={label}
            {...SIDE_BUTTON}
            onClick={() => (sets ? saving.run(() => save(sets.property, sets.value)) : onDone())}
          >
            {label}
          </Button>
        ))}
      </Group>
    </Stack>
  );
}

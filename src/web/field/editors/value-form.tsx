import { Button, Group, Stack, Text } from "@mantine/core";
import { type ComponentType, type ReactNode, useState } from "react";
import type { ValueChanges } from "../../../content/edits.ts";
import type { ContentObject } from "../../../content/objects.ts";
import type { Draft } from "../../../markup/subject.ts";
import type { PropertyDefinition, PropertyType } from "../../../model/definition.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { Area } from "../area.tsx";
import { usePlant } from "../field-context.ts";
import { SIDE_BUTTON } from "../parts.tsx";
import { ChoiceEditor, LinkEditor } from "./choice-editors.tsx";
import type { EditorProps, Entered } from "./editor.ts";
import { BytesEditor, FileEditor } from "./file-editors.tsx";
import { GeoEditor } from "./geo-editor.tsx";
import { InkEditor } from "./ink-editor.tsx";
import { DateEditor, TextEditor } from "./input-editors.tsx";
import { NumberEditor } from "./number-editor.tsx";
import { PartsEditor } from "./parts-editor.tsx";
import { PasswordForm } from "./password-form.tsx";
import { withLabels } from "./with-labels.ts";

/** Charts and live values are always read-only. */
const EDITORS: Partial<Record<PropertyType, ComponentType<EditorProps>>> = {
  integer: NumberEditor,
  double: NumberEditor,
  boolean: ChoiceEditor,
  date: DateEditor,
  datetime: DateEditor,
  link: LinkEditor,
  geo: GeoEditor,
  signature: InkEditor,
  drawing: InkEditor,
  file: FileEditor,
  bytes: BytesEditor,
};

export function editorFor({
  type,
  list,
  options,
  range,
  indexed,
  multilingual,
}: PropertyDefinition): ComponentType<EditorProps> {
  if (range || indexed || multilingual) return PartsEditor;
  return list || options ? ChoiceEditor : (EDITORS[type] ?? TextEditor);
}

export interface SideAction {
  label: string;
  /** What it writes, if anything. */
  sets?: ValueChanges;
}

interface ValueFormProps {
  object: ContentObject;
  property: PropertyDefinition;
  hint?: string | undefined;
  sideActions: SideAction[];
  /** For an object that does not exist yet: takes the values instead of the device. */
  onValues?(values: ValueChanges): void;
  /** Called once the entry is on the device's disk, or after a side action that writes nothing. */
  onDone(): void;
}

/** The editor that fits a property, with other ways out below it. */
export function ValueForm({ object, property, hint, sideActions, onValues, onDone }: ValueFormProps): ReactNode {
  const { device, model } = usePlant();
  // What syncs in while the editor is open has not been seen, and overwriting it is a conflict.
  const [opened] = useState(object);
  const [isLetIn, setLetIn] = useState(!property.reauthenticate);
  const saving = useAction();
  const Editor = editorFor(property);

  async function save(entered: Entered): Promise<void> {
    const all = Object.entries(
      typeof entered === "object" && entered !== null ? entered : { [property.name]: entered },
    );
    const changed = all.filter(([name, value]) => value !== (opened.values[name] ?? null));
    // Saving a validated value as it is confirms it.
    const confirmed = property.validated ? all.filter(([, value]) => value !== null).slice(0, 1) : [];
    const values = Object.fromEntries(changed.length > 0 ? changed : confirmed);
    if (onValues) onValues(values);
    else await device.setProperties(object.id, values, { seen: opened.change });
    onDone();
  }

  const [drafted] = useState<Draft["values"]>({});
  const draft: Draft = {
    values: drafted,
    save: () => saving.run(() => save({ [property.name]: opened.values[property.name] ?? null, ...drafted })),
    cancel: onDone,
  };

  return (
    <Stack gap="sm">
      {hint && <Text c="dimmed">{hint}</Text>}
      <ErrorText error={withLabels(saving.error, model.class(object.class))} />
      {!isLetIn && <PasswordForm onPassed={() => setLetIn(true)} />}
      {isLetIn && !property.readOnly && (
        <Area selector="editor" subject={{ object: opened, property, draft }}>
          <Editor
            object={opened}
            property={property}
            value={opened.values[property.name]}
            onSave={(read) => saving.run(async () => save(await read()))}
          />
        </Area>
      )}
      <Group grow gap="xs">
        {sideActions
          .filter(({ sets }) => isLetIn || !sets)
          .map(({ label, sets }) => (
            <Button key={label} {...SIDE_BUTTON} onClick={() => (sets ? saving.run(() => save(sets)) : onDone())}>
              {label}
            </Button>
          ))}
      </Group>
    </Stack>
  );
}

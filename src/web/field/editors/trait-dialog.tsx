import { Button, Group, NativeSelect, Stack, Text, TextInput } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { own } from "../../../base/collections.ts";
import { Problem } from "../../../base/problem.ts";
import type { ContentObject } from "../../../content/objects.ts";
import type { TraitType } from "../../../content/traits.ts";
import type { Value } from "../../../model/definition.ts";
import { t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { usePlant } from "../field-context.ts";
import { SIDE_BUTTON } from "../parts.tsx";
import { Dialog } from "./dialog.tsx";
import { editorFor } from "./value-form.tsx";

const KINDS: { value: TraitType; label: string }[] = [
  { value: "string", label: t("Text") },
  { value: "double", label: t("Number") },
  { value: "boolean", label: t("Yes or no") },
  { value: "date", label: t("Date") },
  { value: "datetime", label: t("Date and time") },
];

interface TraitDialogProps {
  object: ContentObject;
  /** Undefined for a new trait. */
  name: string | undefined;
  onClose(): void;
}

export function TraitDialog({ object, name: givenName, onClose }: TraitDialogProps): ReactNode {
  const { device, model } = usePlant();
  // What syncs in while the editor is open has not been seen, and overwriting it is a conflict.
  const [opened] = useState(object);
  const trait = givenName === undefined ? undefined : own(opened.traits, givenName);
  const [name, setName] = useState(givenName ?? "");
  const [type, setType] = useState(trait?.type ?? "string");
  const saving = useAction();
  const property = { name: "", type, label: givenName ?? t("Value") };
  const Editor = editorFor(property);

  function checkNew(value: Value | null): void {
    const wanted = name.trim().toLowerCase();
    const properties = model.class(object.class).properties.flatMap((each) => [each.name, each.label]);
    const taken = [...Object.keys(object.traits ?? {}), ...properties].find((each) => each.toLowerCase() === wanted);
    if (taken) throw new Problem("already_exists", t('This object already has "{0}". Choose another name.', taken));
    if (!wanted || value === null) throw new Problem("invalid_value", t("A trait needs a name and a value."));
  }

  async function save(value: Value | null): Promise<void> {
    if (!trait) checkNew(value);
    if (value !== trait?.value) await device.setTrait(object.id, name.trim(), value, { type, seen: opened.change });
    onClose();
  }

  return (
    <Dialog title={givenName ?? t("New trait")} onClose={onClose}>
      <Stack gap="sm">
        <ErrorText error={saving.error} />
        {!trait && (
          <Group grow gap="xs" align="start">
            <TextInput
              size="lg"
              label={t("Name")}
              data-autofocus
              value={name}
              onChange={(event) => setName(event.target.value)}
            />
            <NativeSelect
              size="lg"
              label={t("Kind")}
              data={KINDS}
              value={type}
              onChange={({ target }) => setType(KINDS[target.selectedIndex]?.value ?? type)}
            />
          </Group>
        )}
        {!trait && (
          <Text size="lg" fw={600} mb={-10} aria-hidden>
            {t("Value")}
          </Text>
        )}
        <Editor
          object={opened}
          property={property}
          value={trait?.value}
          onSave={(read) => saving.run(async () => save((await read()) as Value | null))}
          key={type}
        />
        <Group grow gap="xs">
          {trait && (
            <Button {...SIDE_BUTTON} onClick={() => saving.run(() => save(null))}>
              {t("Delete")}
            </Button>
          )}
          <Button {...SIDE_BUTTON} onClick={onClose}>
            {t("Cancel")}
          </Button>
        </Group>
      </Stack>
    </Dialog>
  );
}

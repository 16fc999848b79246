import { Button, UnstyledButton } from "@mantine/core";
import { IconPencil } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { isShown } from "../../../content/conditions.ts";
import { applyEdit, completeEdit, type ValueChanges } from "../../../content/edits.ts";
import { staleChoices } from "../../../content/find/choices.ts";
import type { ContentObject, Values } from "../../../content/objects.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import { t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { usePlant } from "../field-context.ts";
import { Labelled, Remark, RowIcon, SIDE_BUTTON } from "../parts.tsx";
import { Dialog } from "./dialog.tsx";
import { TextEditor } from "./input-editors.tsx";
import { PartInput } from "./parts-editor.tsx";
import { SaveForm } from "./save-form.tsx";
import { editorFor, ValueForm } from "./value-form.tsx";
import { withLabels } from "./with-labels.ts";

interface CreateDialogProps {
  className: string;
  /** The links that place it. They are not asked for. */
  given: Values;
  note?: string | undefined;
  onCreate(values: ValueChanges): Promise<unknown>;
  onClose(): void;
}

/** Gathers a new object's values. Plain text is typed in place, and anything else in its own editor. */
export function CreateDialog({ className, given, note, onCreate, onClose }: CreateDialogProps): ReactNode {
  const { device, graph, model, display } = usePlant();
  const { label, properties } = model.class(className);
  const [values, setValues] = useState<ValueChanges>({});
  const [editing, setEditing] = useState<PropertyDefinition>();
  const saving = useAction();
  const draft: ContentObject = applyEdit(
    undefined,
    completeEdit(model, undefined, { id: "", class: className, values: { ...given, ...values } }),
  );
  const asked = properties.filter(
    (each) => !each.hidden && !each.readOnly && !(each.name in given) && isShown(graph, draft, each),
  );
  const isPlain = (property: PropertyDefinition): boolean =>
    editorFor(property) === TextEditor && !property.reauthenticate && !property.scan;

  async function create(): Promise<void> {
    const trimmed = Object.entries(values).map(([name, value]) => [
      name,
      typeof value === "string" ? value.trim() : value,
    ]);
    await onCreate({ ...given, ...Object.fromEntries(trimmed) });
    onClose();
  }

  if (editing) {
    const close = (): void => setEditing(undefined);
    return (
      <Dialog key={editing.name} title={editing.label} onClose={close}>
        <ValueForm
          object={draft}
          property={editing}
          sideActions={[{ label: t("Cancel") }]}
          onValues={(more) =>
            setValues({
              ...values,
              ...more,
              ...staleChoices(
                device.actor,
                applyEdit(draft, { id: "", class: className, values: more }),
                Object.keys(more),
              ),
            })
          }
          onDone={close}
        />
      </Dialog>
    );
  }
  return (
    <Dialog title={t("New: {0}", label)} onClose={onClose}>
      <SaveForm onSubmit={() => saving.run(create)}>
        {note && <Remark>{note}</Remark>}
        {asked.map((property) =>
          isPlain(property) ? (
            <PartInput
              key={property.name}
              property={property}
              unit=""
              text={String(values[property.name] ?? draft.values[property.name] ?? "")}
              onText={(text) => setValues({ ...values, [property.name]: text })}
            />
          ) : (
            <UnstyledButton key={property.name} className="row" px={0} onClick={() => setEditing(property)}>
              <Labelled label={property.label} text={display.value(draft, property)} />
              <RowIcon icon={IconPencil} />
            </UnstyledButton>
          ),
        )}
        <ErrorText error={withLabels(saving.error, model.class(className))} />
      </SaveForm>
      <Button {...SIDE_BUTTON} fullWidth mt="sm" onClick={onClose}>
        {t("Cancel")}
      </Button>
    </Dialog>
  );
}

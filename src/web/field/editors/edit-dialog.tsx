import type { ReactNode } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import { isCompanion } from "../../../model/parts.ts";
import { t } from "../../ui/language.ts";
import { usePlant } from "../field-context.ts";
import { Dialog } from "./dialog.tsx";
import { type SideAction, ValueForm } from "./value-form.tsx";

interface EditDialogProps {
  object: ContentObject;
  property: PropertyDefinition;
  title?: string;
  hint?: string;
  moreActions?: SideAction[];
  onClose(): void;
}

export function EditDialog({
  object,
  property,
  title = property.label,
  hint,
  moreActions = [],
  onClose,
}: EditDialogProps): ReactNode {
  const parts = usePlant().model.partsOf(object.class, property.name);
  const filled = [property, ...parts].filter((each) => !isCompanion(each) && each.name in object.values);
  const sets = Object.fromEntries(filled.map(({ name }) => [name, null]));
  const clear: SideAction[] = filled.length > 0 && !property.required ? [{ label: t("Clear"), sets }] : [];
  return (
    <Dialog title={title} onClose={onClose}>
      <ValueForm
        object={object}
        property={property}
        hint={hint}
        sideActions={[...clear, ...moreActions, { label: t("Cancel") }]}
        onDone={onClose}
      />
    </Dialog>
  );
}

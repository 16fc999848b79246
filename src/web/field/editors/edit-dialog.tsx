import { Modal } from "@mantine/core";
import type { ReactNode } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import { type SideAction, ValueForm } from "./value-form.tsx";

/** At the top, clear of the keyboard. A glove that brushes the backdrop must not throw typed text away. */
export function Dialog({
  title,
  onClose,
  children,
}: {
  title: ReactNode;
  onClose(): void;
  children: ReactNode;
}): ReactNode {
  return (
    <Modal
      opened
      title={title}
      onClose={onClose}
      closeOnClickOutside={false}
      xOffset={8}
      styles={{ title: { fontWeight: 600, fontSize: 18, lineHeight: 1.3 } }}
    >
      {children}
    </Modal>
  );
}

interface EditDialogProps {
  object: ContentObject;
  property: PropertyDefinition;
  title?: string;
  hint?: string;
  onClose(): void;
}

export function EditDialog({ object, property, title = property.label, hint, onClose }: EditDialogProps): ReactNode {
  const canClear = property.name in object.values && !property.required;
  const clear: SideAction[] = canClear ? [{ label: "Clear", sets: { property: property.name, value: null } }] : [];
  return (
    <Dialog title={title} onClose={onClose}>
      <ValueForm
        object={object}
        property={property}
        hint={hint}
        sideActions={[...clear, { label: "Cancel" }]}
        onDone={onClose}
      />
    </Dialog>
  );
}

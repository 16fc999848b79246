import { Modal } from "@mantine/core";
import type { ReactNode } from "react";
import { t } from "../../ui/language.ts";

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
      closeButtonProps={{ "aria-label": t("Close"), size: "xl" }}
      xOffset={8}
      styles={{ title: { fontWeight: 600, fontSize: 18, lineHeight: 1.3 } }}
    >
      {children}
    </Modal>
  );
}

import { Button, Group, Modal, Stack } from "@mantine/core";
import type { ReactNode } from "react";
import { ErrorText } from "../ui/states.tsx";
import { useAction } from "../ui/use-action.ts";

interface ConfirmProps {
  title: string;
  /** The button that does it. */
  label: string;
  size?: string;
  disabled?: boolean;
  /** The dialog closes when this resolves, and shows the error when it fails. */
  onConfirm(): Promise<unknown>;
  onClose(): void;
  children: ReactNode;
}

export function Confirm({
  title,
  label,
  size = "md",
  disabled = false,
  onConfirm,
  onClose,
  children,
}: ConfirmProps): ReactNode {
  const action = useAction();
  return (
    <Modal
      opened
      title={title}
      size={size}
      xOffset={8}
      onClose={onClose}
      closeOnClickOutside={false}
      styles={{ title: { fontWeight: 600 } }}
    >
      <Stack>
        {children}
        <ErrorText error={action.error} />
        <Group justify="end" pos="sticky" bottom={0} py="sm" my={-12} bg="var(--mantine-color-body)">
          <Button variant="default" onClick={onClose}>
            Go back
          </Button>
          <Button disabled={disabled} loading={action.busy} onClick={() => action.run(() => onConfirm().then(onClose))}>
            {label}
          </Button>
        </Group>
      </Stack>
    </Modal>
  );
}

import { Button, Stack } from "@mantine/core";
import type { ReactNode } from "react";
import { t } from "../../ui/language.ts";

interface SaveFormProps {
  label?: string;
  busy?: boolean;
  onSubmit(): void;
  children: ReactNode;
}

export function SaveForm({ label = t("Save"), busy, onSubmit, children }: SaveFormProps): ReactNode {
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      <Stack gap="sm">
        {children}
        <Button type="submit" size="xl" loading={busy}>
          {label}
        </Button>
      </Stack>
    </form>
  );
}

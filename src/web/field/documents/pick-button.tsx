import { Button, type ButtonProps } from "@mantine/core";
import type { TablerIcon } from "@tabler/icons-react";
import { type ReactNode, useRef } from "react";
import { BUTTON } from "../parts.tsx";

interface PickButtonProps {
  icon: TablerIcon;
  label: string;
  /** On a phone it opens the camera at once. */
  isCamera?: boolean;
  /** The same for a recording. */
  records?: "audio" | "video";
  busy?: boolean;
  look?: ButtonProps;
  onPick(file: File): void;
}

export function PickButton({
  icon: Icon,
  label,
  isCamera,
  records,
  busy,
  look = { ...BUTTON, px: "xs" },
  onPick,
}: PickButtonProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button
        variant="default"
        {...look}
        loading={busy}
        leftSection={<Icon size={20} />}
        onClick={() => input.current?.click()}
      >
        {label}
      </Button>
      <input
        ref={input}
        hidden
        type="file"
        {...((isCamera || records) && { accept: `${records ?? "image"}/*`, capture: "environment" })}
        onChange={({ target }) => {
          const file = target.files?.[0];
          // So that the same file can be chosen again after a failure.
          target.value = "";
          if (file) onPick(file);
        }}
      />
    </>
  );
}

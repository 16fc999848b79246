import { UnstyledButton } from "@mantine/core";
import type { ReactNode } from "react";

interface TabsProps<Name extends string> {
  tabs: { name: Name; label: string }[];
  current: Name;
  onChange(name: Name): void;
}

export function Tabs<Name extends string>({ tabs, current, onChange }: TabsProps<Name>): ReactNode {
  if (tabs.length < 2) return null;
  return (
    <div className="tabs">
      {tabs.map(({ name, label }) => (
        <UnstyledButton key={name} aria-pressed={name === current} onClick={() => onChange(name)}>
          {label}
        </UnstyledButton>
      ))}
    </div>
  );
}

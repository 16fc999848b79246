import { Stack, UnstyledButton } from "@mantine/core";
import { IconChevronDown, IconChevronRight } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { useEditor } from "./draft.ts";
import { Faults } from "./inputs.tsx";
import { valueAt } from "./schema.ts";
import { summaryOf } from "./summary.ts";
import type { Path } from "./yaml-text.ts";

interface FoldableProps {
  name: string;
  path: Path;
  tools: ReactNode;
  isOpen: boolean;
  onToggle(): void;
  children: ReactNode;
}

/** An entry as one line with its faults, which opens to its form. */
export function Foldable({ name, path, tools, isOpen, onToggle, children }: FoldableProps): ReactNode {
  const Chevron = isOpen ? IconChevronDown : IconChevronRight;
  return (
    <section className="entry" aria-label={name}>
      <div className="with-remove">
        <UnstyledButton className="entry-head" aria-expanded={isOpen} onClick={onToggle}>
          <Chevron size={16} className="fixed" />
          <b>{name}</b>
          <span className="faint">{summaryOf(valueAt(useEditor().content, path))}</span>
        </UnstyledButton>
        {tools}
      </div>
      <Stack gap="sm" className="entry-body">
        {isOpen ? children : <Faults path={path} isDeep />}
      </Stack>
    </section>
  );
}

import { ActionIcon, Box, Button, Group, Stack, Text, UnstyledButton } from "@mantine/core";
import { IconChevronDown, IconChevronRight, IconChevronUp, type TablerIcon } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { t } from "../ui/language.ts";
import { ErrorText } from "../ui/states.tsx";
import { useAction } from "../ui/use-action.ts";
import { STEP } from "./browse/place.ts";
import { Dialog } from "./editors/dialog.tsx";

/** Large enough for a glove. */
export const BUTTON = { size: "xl", px: "md", fz: "md" } as const;
export const SIDE_BUTTON = { size: "xl", px: "xs", fz: "md", variant: "light", color: "gray" } as const;

/** A page that is one list, kept narrow on a wide screen. */
export function Narrow({ children }: { children: ReactNode }): ReactNode {
  return (
    <Box className="column" w="100%" maw={760} mx="auto">
      {children}
    </Box>
  );
}

export function Labelled({ label, text, children }: { label: string; text: string; children?: ReactNode }): ReactNode {
  return (
    <span className="grow">
      <Text component="span" display="block" size="sm" c="dimmed">
        {label}
      </Text>
      <Text component="span" fw={text ? 500 : 400} c={text ? undefined : "dimmed"} className="value-text">
        {text || t("Not set")}
      </Text>
      {children}
    </span>
  );
}

export function Remark({ color = "dimmed", children }: { color?: string; children: ReactNode }): ReactNode {
  return (
    <Text
      component="span"
      display="block"
      size="sm"
      c={color === "dimmed" ? color : `var(--mantine-color-${color}-light-color)`}
    >
      {children}
    </Text>
  );
}

export function RowIcon({ icon: Icon }: { icon: TablerIcon }): ReactNode {
  return <Icon size={20} className="fixed" opacity={0.6} aria-hidden />;
}

export function LinkRow({ href, children }: { href: string; children: ReactNode }): ReactNode {
  return (
    <Link className="row" href={href} state={STEP}>
      {children}
      <RowIcon icon={IconChevronRight} />
    </Link>
  );
}

type ActionRowProps = { icon: TablerIcon; children: ReactNode } & ({ href: string } | { onClick(): void });

export function ActionRow({ icon, children, ...target }: ActionRowProps): ReactNode {
  const content = (
    <>
      <Text component="span" c="dimmed" className="grow">
        {children}
      </Text>
      <RowIcon icon={icon} />
    </>
  );
  return "href" in target ? (
    <Link className="row" href={target.href}>
      {content}
    </Link>
  ) : (
    <UnstyledButton className="row" onClick={target.onClick}>
      {content}
    </UnstyledButton>
  );
}

/** A second target at the end of a row. */
export function RowButton({
  icon: Icon,
  label,
  onClick,
  isOpen,
}: {
  icon: TablerIcon;
  label: string;
  onClick(): void;
  isOpen?: boolean;
}): ReactNode {
  return (
    <ActionIcon
      className="row-button"
      variant="subtle"
      color="gray"
      radius={0}
      aria-label={label}
      aria-expanded={isOpen}
      onClick={onClick}
    >
      <Icon size={20} />
    </ActionIcon>
  );
}

export function Expander({ label, isOpen, onToggle }: { label: string; isOpen: boolean; onToggle(): void }): ReactNode {
  return <RowButton icon={isOpen ? IconChevronUp : IconChevronDown} label={label} isOpen={isOpen} onClick={onToggle} />;
}

interface QuestionProps {
  title: string;
  yes: string;
  no?: string;
  color?: string;
  onYes(): Promise<unknown>;
  onClose(): void;
  children: ReactNode;
}

export function Question({ title, yes, no = t("Cancel"), color, onYes, onClose, children }: QuestionProps): ReactNode {
  const action = useAction();
  return (
    <Dialog title={title} onClose={onClose}>
      <Stack className="settling">
        <Text component="div">{children}</Text>
        <ErrorText error={action.error} />
        <Group grow gap="xs">
          <Button {...SIDE_BUTTON} onClick={onClose}>
            {no}
          </Button>
          <Button
            {...BUTTON}
            px="xs"
            color={color}
            loading={action.busy}
            onClick={() => action.run(() => onYes().then(onClose))}
          >
            {yes}
          </Button>
        </Group>
      </Stack>
    </Dialog>
  );
}

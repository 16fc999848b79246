import { Button, Checkbox, Code, CopyButton, Group, Modal, Stack, TagsInput, Text } from "@mantine/core";
import type { ReactNode } from "react";

export interface Rights {
  admin: boolean;
  groups: readonly string[];
}

export interface AccountsProps {
  /** Those that exist. */
  groups: string[];
  onChange(): void;
}

export const NO_RIGHTS: Rights = { admin: false, groups: [] };

export function describeRights({ admin, groups }: Rights): string {
  return [...(admin ? ["Administrator"] : []), ...groups].join(", ") || "In no group";
}

export function RightsInputs(props: { known: string[]; value: Rights; onChange(rights: Rights): void }): ReactNode {
  const { known, value, onChange } = props;
  return (
    <>
      <TagsInput
        label="Groups"
        placeholder="Choose, or type a new one"
        data={known}
        value={[...value.groups]}
        onChange={(groups) => onChange({ ...value, groups })}
      />
      <Checkbox
        label="Administrator"
        description="Gets all data, Studio and the Cockpit."
        checked={value.admin}
        onChange={({ target }) => onChange({ ...value, admin: target.checked })}
      />
    </>
  );
}

export interface Secret {
  title: string;
  text: string;
}

export function SecretDialog({ secret: { title, text }, onClose }: { secret: Secret; onClose(): void }): ReactNode {
  return (
    <Modal
      opened
      title={title}
      xOffset={8}
      onClose={onClose}
      closeOnClickOutside={false}
      styles={{ title: { fontWeight: 600 } }}
    >
      <Stack>
        <Code p="sm" fz="md" style={{ overflowWrap: "anywhere", userSelect: "all" }}>
          {text}
        </Code>
        <Text size="sm">Pass it on now. It is not shown again.</Text>
        <Group justify="end">
          <CopyButton value={text}>
            {({ copied, copy }) => (
              <Button variant="default" onClick={copy}>
                {copied ? "Copied" : "Copy"}
              </Button>
            )}
          </CopyButton>
          <Button onClick={onClose}>Done</Button>
        </Group>
      </Stack>
    </Modal>
  );
}

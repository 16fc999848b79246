import { ActionIcon, Button, Group, Text, TextInput, type TextInputProps } from "@mantine/core";
import { IconX } from "@tabler/icons-react";
import { type FormEvent, type ReactNode, useId, useState } from "react";
import { useEditor } from "./draft.ts";
import { entriesAt, type Schema, startsWith } from "./schema.ts";
import type { Path } from "./yaml-text.ts";

export function Suggestions({ id, names }: { id: string; names: readonly string[] }): ReactNode {
  return (
    <datalist id={id}>
      {[...new Set(names)].map((name) => (
        <option key={name} value={name} />
      ))}
    </datalist>
  );
}

interface LazyInputProps extends Omit<TextInputProps, "value"> {
  value: string;
  names?: string[];
  onCommit(text: string): void;
}

/** Reports its text on Enter and on leaving, so that a half-typed name is no fault and no step to undo. */
export function LazyInput({ value, names = [], onCommit, ...rest }: LazyInputProps): ReactNode {
  const [typed, setTyped] = useState<string>();
  const id = useId();
  function commit(): void {
    if (typed !== undefined && typed !== value) onCommit(typed.trim());
    setTyped(undefined);
  }
  return (
    <>
      <TextInput
        {...rest}
        value={typed ?? value}
        list={names.length > 0 ? id : undefined}
        onChange={(event) => setTyped(event.target.value)}
        onBlur={commit}
        onKeyDown={(event) => event.key === "Enter" && commit()}
      />
      {names.length > 0 && <Suggestions id={id} names={names} />}
    </>
  );
}

function nameFault(record: Schema, taken: string[], name: string): string | undefined {
  if (taken.includes(name)) return `There is a ${name} already.`;
  const isSound = new RegExp(record.propertyNames?.pattern ?? ".", "u").test(name);
  if (name === "") return "Enter a name.";
  return isSound ? undefined : "A name starts with a letter, and has only letters, digits and underscores.";
}

interface AddByNameProps {
  noun: string;
  record: Schema;
  taken: string[];
  names?: string[];
  onAdd(name: string): void;
}

export function AddByName({ noun, record, taken, names = [], onAdd }: AddByNameProps): ReactNode {
  const [name, setName] = useState("");
  const [error, setError] = useState<string>();
  const id = useId();
  function add(event: FormEvent): void {
    event.preventDefault();
    const fault = nameFault(record, taken, name.trim());
    setError(fault);
    if (fault) return;
    onAdd(name.trim());
    setName("");
  }
  return (
    <form onSubmit={add}>
      <Group gap="xs" align="start" wrap="nowrap" maw={420}>
        <TextInput
          flex={1}
          aria-label={`New ${noun}`}
          placeholder={`New ${noun}`}
          list={id}
          value={name}
          error={error}
          onChange={(event) => setName(event.target.value)}
        />
        <Suggestions id={id} names={names.filter((each) => !taken.includes(each))} />
        <Button type="submit" variant="default" aria-label={`Add ${noun}`} disabled={!name.trim()}>
          Add
        </Button>
      </Group>
    </form>
  );
}

export function RemoveButton({ label, onClick }: { label: string; onClick(): void }): ReactNode {
  return (
    <ActionIcon variant="subtle" color="gray" size={36} aria-label={`Remove ${label}`} title="Remove" onClick={onClick}>
      <IconX size={16} />
    </ActionIcon>
  );
}

/** The faults at a path. With `isDeep`, also those below it. */
export function Faults({ path, isDeep = false }: { path: Path; isDeep?: boolean }): ReactNode {
  return useEditor()
    .faults.filter((fault) => startsWith(fault.path, path) && (isDeep || fault.path.length === path.length))
    .map(({ line, message }) => (
      <Text key={`${line} ${message}`} size="sm" c="var(--mantine-color-error)">
        {message}
      </Text>
    ));
}

interface RenameProps {
  record: Schema;
  path: Path;
  onRenamed(name: string): void;
}

export function Rename({ record, path, onRenamed }: RenameProps): ReactNode {
  const { content, rename } = useEditor();
  const [error, setError] = useState<string>();
  function commit(name: string): void {
    const taken = entriesAt(content, ...path.slice(0, -1)).map(([each]) => each);
    const fault = nameFault(record, taken, name);
    setError(fault);
    if (fault) return;
    rename(path, name);
    onRenamed(name);
  }
  return (
    <div className="setting">
      <div className="setting-name">Name</div>
      <div className="setting-form">
        <LazyInput aria-label="Name" value={String(path.at(-1))} error={error} onCommit={commit} />
      </div>
    </div>
  );
}

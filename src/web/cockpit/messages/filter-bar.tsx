import { Button, Group, MultiSelect, Stack, TextInput } from "@mantine/core";
import { IconAdjustmentsHorizontal, IconSearch } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { FIELD_PREFIX, type InterfaceSummary, STATUSES, type Status } from "../../../api/hub.ts";
import type { Page } from "../../../base/collections.ts";
import { STATUS_LOOKS } from "../../desk/parts.tsx";
import { QueryInput } from "../../desk/query-input.tsx";
import { useQuery } from "../../desk/use-query.ts";
import { toLocalInput } from "../../ui/format.ts";
import { useResource } from "../../ui/use-resource.ts";

const ALWAYS_SHOWN = ["interface", "status", "text", "cursor"];
const BOX = { flex: "1 1 150px", size: "xs", maw: 260 } as const;

export function FilterBar(): ReactNode {
  const [query, change] = useQuery();
  const interfaces = useResource<Page<InterfaceSummary>>("/api/hub/interfaces").data?.items ?? [];
  const listed = (name: string): string[] => query.get(name)?.split(",") ?? [];
  const chosen = interfaces.filter(({ name }) => listed("interface").includes(name));
  const furtherInUse = [...query.keys()].filter((name) => !ALWAYS_SHOWN.includes(name));
  const [isOpen, setOpen] = useState(furtherInUse.some((name) => name !== "cause"));

  const fields = new Set([
    ...searchableFields(chosen, interfaces),
    ...furtherInUse.filter((name) => name.startsWith(FIELD_PREFIX)).map((name) => name.slice(FIELD_PREFIX.length)),
  ]);
  const moment = (name: "from" | "to", label: string): ReactNode => (
    <TextInput
      {...BOX}
      miw={180}
      type="datetime-local"
      label={label}
      max="9999-12-31T23:59"
      defaultValue={toLocalInput(query.get(name) ?? "")}
      onChange={({ target }) => change({ [name]: target.value && new Date(target.value).toISOString() })}
    />
  );

  return (
    <Stack
      component="search"
      gap="xs"
      p="xs"
      className="fixed"
      mah="55dvh"
      style={{ borderBottom: "var(--line)", overflowY: "auto" }}
    >
      <Group gap="xs" align="start">
        <MultiSelect
          flex="1 1 170px"
          aria-label="Interfaces"
          placeholder={query.has("interface") ? undefined : "All interfaces"}
          data={interfaces.map(({ name }) => name)}
          value={listed("interface")}
          onChange={(names) => change({ interface: names.join(",") })}
        />
        <MultiSelect
          flex="1 1 170px"
          aria-label="Statuses"
          placeholder={query.has("status") ? undefined : "Any status"}
          data={STATUSES}
          renderOption={({ option }) => `${option.value} – ${STATUS_LOOKS[option.value as Status].meaning}`}
          value={listed("status")}
          onChange={(statuses) => change({ status: statuses.join(",") })}
        />
        <QueryInput
          flex="2 1 130px"
          parameter="text"
          aria-label="Text in the log"
          placeholder="Text in the log"
          leftSection={<IconSearch size={16} />}
        />
        <Button
          variant={isOpen ? "light" : "default"}
          px="sm"
          aria-expanded={isOpen}
          leftSection={<IconAdjustmentsHorizontal size={18} />}
          onClick={() => setOpen(!isOpen)}
        >
          {furtherInUse.length > 0 ? `Fields (${furtherInUse.length})` : "Fields"}
        </Button>
        {query.size > 0 && (
          <Button
            variant="subtle"
            px="sm"
            onClick={() => {
              change(Object.fromEntries([...query.keys()].map((name) => [name, null])));
              setOpen(false);
            }}
          >
            Clear
          </Button>
        )}
      </Group>
      {isOpen && (
        <Group gap="xs">
          {[...fields].map((name) => (
            <QueryInput
              {...BOX}
              key={name}
              parameter={`${FIELD_PREFIX}${name}`}
              label={name}
              placeholder="* is a wildcard"
            />
          ))}
          <QueryInput {...BOX} parameter="reference" label="Document number" />
          <QueryInput {...BOX} parameter="cause" label="Cause" placeholder="HTTP/503" />
          {moment("from", "Created from")}
          {moment("to", "Created before")}
        </Group>
      )}
    </Stack>
  );
}

/** The fields that all chosen interfaces share. With none chosen, any interface's. */
function searchableFields(chosen: InterfaceSummary[], all: InterfaceSummary[]): string[] {
  const fieldsOf = ({ fields, multiIndexFields }: InterfaceSummary): string[] => [...fields, ...multiIndexFields];
  return all.flatMap(fieldsOf).filter((name) => chosen.every((each) => fieldsOf(each).includes(name)));
}

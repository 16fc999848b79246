import { ActionIcon, Anchor, Badge, Button, Group, Stack, Text, Title } from "@mantine/core";
import { IconArrowLeft, IconHandClick } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link, useLocation } from "wouter";
import { isRecord } from "../../../base/collections.ts";
import { PageFrame } from "../../desk/parts.tsx";
import { Notice } from "../../ui/states.tsx";
import { useEditor } from "./draft.ts";
import { Field } from "./form.tsx";
import { lineageOf } from "./hints.ts";
import { AddByName, Rename } from "./inputs.tsx";
import { blankOf, entriesAt, type Schema, startsWith } from "./schema.ts";
import { addressOf, SECTIONS, type Section } from "./sections.ts";
import { summaryOf } from "./summary.ts";

interface SectionProps {
  section: Section;
  schema: Schema;
}

/** The entries of a section, beside the form of one. */
export function NamedSection({ section, schema, name }: SectionProps & { name: string | undefined }): ReactNode {
  const { key, label, noun = "entry", about } = section;
  const { content, faults, set } = useEditor();
  const [, navigate] = useLocation();
  const entries = entriesAt(content, key);
  const names = entries.map(([each]) => each);
  const chosen = names.find((each) => each === name);
  function add(added: string): void {
    set([key, added], blankOf(schema.additionalProperties || {}));
    navigate(addressOf([key, added]));
  }
  return (
    <div className="panes named" data-chosen={chosen === undefined ? undefined : true}>
      <div className="column named-list">
        <Stack p="sm" gap="xs">
          <Title size="h4">{label}</Title>
          <AddByName noun={noun} record={schema} taken={names} onAdd={add} />
        </Stack>
        <nav className="scroll" aria-label={label}>
          {entries.length === 0 && <div className="line faint">There is none yet. {about}</div>}
          {entries.map(([each, value]) => (
            <Link key={each} className="line" href={addressOf([key, each])} aria-current={each === chosen || undefined}>
              <div className="grow">
                <b>{each}</b>
                <div className="faint one-line">
                  {summaryOf(key === "lists" && isRecord(value) ? Object.values(value) : value)}
                </div>
              </div>
              {faults.some(({ path }) => startsWith(path, [key, each])) && (
                <Badge color="red" className="fixed">
                  Fault
                </Badge>
              )}
            </Link>
          ))}
        </nav>
      </div>
      <div className="scroll named-form">
        {chosen === undefined ? (
          <Notice icon={IconHandClick} title={`Choose a ${noun}, or add one`}>
            {about}
          </Notice>
        ) : (
          <EntryForm key={chosen} section={section} schema={schema} name={chosen} />
        )}
      </div>
    </div>
  );
}

function EntryForm({ section: { key, label, noun }, schema, name }: SectionProps & { name: string }): ReactNode {
  const { set } = useEditor();
  const [, navigate] = useLocation();
  const path = [key, name];
  return (
    <Stack component="section" aria-label={name} p="md" gap="sm" maw={860}>
      <Group gap="xs" wrap="nowrap">
        <ActionIcon
          component={Link}
          href={`/${key}`}
          hiddenFrom="sm"
          variant="subtle"
          color="gray"
          size={36}
          aria-label={`All ${label}`}
        >
          <IconArrowLeft />
        </ActionIcon>
        <Title order={2} size="h3" className="grow">
          {name}
        </Title>
        <Button variant="subtle" color="gray" px="xs" className="fixed" onClick={() => set(path, undefined)}>
          Remove {noun}
        </Button>
      </Group>
      <Rename record={schema} path={path} onRenamed={(next) => navigate(addressOf([key, next]), { replace: true })} />
      <Field schema={schema.additionalProperties || {}} path={path} kind={key} label={name} />
      {key === "classes" && <Inherited name={name} />}
    </Stack>
  );
}

function Inherited({ name }: { name: string }): ReactNode {
  const { content } = useEditor();
  return lineageOf(content, name)
    .slice(1)
    .map((ancestor) => {
      const names = entriesAt(content, "classes", ancestor, "properties").map(([each]) => each);
      return (
        names.length > 0 && (
          <Text key={ancestor} size="sm" c="dimmed">
            From{" "}
            <Anchor component={Link} href={addressOf(["classes", ancestor])} inherit underline="always">
              {ancestor}
            </Anchor>
            : {names.join(", ")}
          </Text>
        )
      );
    });
}

/** Whatever has no section of its own, so that a new setting of the model needs no change here. */
export function SettingsPage({ schema }: { schema: Schema }): ReactNode {
  const rest = Object.entries(schema.properties ?? {}).filter(([key]) => !SECTIONS.some((each) => each.key === key));
  return (
    <PageFrame title="Settings">
      <Field schema={{ ...schema, properties: Object.fromEntries(rest) }} path={[]} kind="" label="the model" />
    </PageFrame>
  );
}

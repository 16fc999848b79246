import { Paper, SimpleGrid, Text, TextInput } from "@mantine/core";
import type { ReactNode } from "react";
import type { DraftColumn, DraftReply, ImportDraft } from "../../../api/imports.ts";
import { fold } from "../../../base/fold.ts";
import { Select } from "./select.tsx";

type Known = DraftReply["classes"][number];

const USES: Record<DraftColumn["use"], string> = {
  key: "Key",
  value: "Value",
  parent: "Parent’s key",
  none: "Leave out",
};
const TYPES: Record<DraftColumn["type"], string> = {
  string: "Text",
  integer: "Whole number",
  double: "Number",
  boolean: "Yes or no",
  date: "Date",
  datetime: "Date and time",
};

/** Each column goes to the property of its name or label, if the class has one. */
function fitted(columns: DraftColumn[], { name: className, properties }: Known): DraftColumn[] {
  const bare = (text: string): string => fold(text).replace(/[^\p{L}\d]/gu, "");
  return columns.map((column) => {
    const isParent = column.use === "parent";
    const match = properties.find(
      ({ name, label, isLink, target }) =>
        (isLink === isParent || (target === className && column.use !== "key")) &&
        [name, label].some((each) => [column.header, column.property].map(bare).includes(bare(each))),
    );
    if (column.use === "key") return { ...column, property: match?.name ?? "" };
    return { ...column, property: match?.name ?? "", use: match ? (match.isLink ? "parent" : "value") : "none" };
  });
}

export function DraftForm({
  reply,
  draft,
  onChange,
}: {
  reply: DraftReply;
  draft: ImportDraft;
  onChange(draft: ImportDraft): void;
}): ReactNode {
  const { classes, samples } = reply;
  const known = classes.find(({ name }) => name === draft.class);
  const change = (index: number, more: Partial<DraftColumn>): void =>
    onChange({ ...draft, columns: draft.columns.map((each, at) => (at === index ? { ...each, ...more } : each)) });
  /** In a model without views, only a link named PARENT makes a tree. */
  function changeUse(index: number, use: DraftColumn["use"]): void {
    const isFirstParent = use === "parent" && !known && draft.columns.every(({ property }) => property !== "PARENT");
    change(index, isFirstParent ? { use, property: "PARENT" } : { use });
  }
  function choose(name: string): void {
    const chosen = classes.find((each) => each.name === name);
    const fresh = classes.some((each) => each.name === reply.draft.class)
      ? `New${reply.draft.class}`
      : reply.draft.class;
    onChange({
      ...draft,
      class: chosen?.name ?? fresh,
      columns: chosen ? fitted(reply.draft.columns, chosen) : reply.draft.columns,
    });
  }

  return (
    <>
      <SimpleGrid cols={{ base: 2, sm: 4 }} spacing="xs">
        <Select
          label="Into"
          options={{ "": "A new class", ...Object.fromEntries(classes.map(({ name }) => [name, name])) }}
          value={known?.name ?? ""}
          onPick={choose}
        />
        <TextInput
          size="md"
          label="Class name"
          value={draft.class}
          onChange={({ target }) => onChange({ ...draft, class: target.value })}
        />
        <Select
          label="Dates"
          options={{ "": "Automatic", "day-first": "Day first", "month-first": "Month first" }}
          value={draft.dateOrder ?? ""}
          onPick={(order) => onChange({ ...draft, dateOrder: order || undefined })}
        />
        <Select
          label="Decimals"
          options={{ "": "Automatic", ".": "1.5", ",": "1,5" }}
          value={draft.decimal ?? ""}
          onPick={(mark) => onChange({ ...draft, decimal: mark || undefined })}
        />
      </SimpleGrid>
      <Paper withBorder component="section" aria-label="Columns">
        {draft.columns.map(({ header, use, property, type }, index) => (
          <SimpleGrid
            key={`${header} ${reply.draft.columns[index]?.property}`}
            cols={{ base: 2, sm: 4 }}
            spacing="xs"
            p="xs"
            style={{ borderBottom: "var(--soft-line)" }}
          >
            <div className="grow">
              <Text fw={600} lh={1.3}>
                {header}
              </Text>
              <Text size="sm" c="dimmed" lineClamp={1}>
                {samples[index]?.join(" · ")}
              </Text>
            </div>
            <Select
              aria-label={`Use of ${header}`}
              options={USES}
              value={use}
              onPick={(picked) => changeUse(index, picked)}
            />
            {use !== "none" &&
              (known ? (
                <Select
                  aria-label={`Property for ${header}`}
                  options={{
                    "": "Choose a property",
                    ...Object.fromEntries(
                      known.properties
                        .filter(({ isLink }) => isLink === (use === "parent"))
                        .map(({ name, label }) => [name, label]),
                    ),
                  }}
                  value={property}
                  onPick={(picked) => change(index, { property: picked })}
                />
              ) : (
                <TextInput
                  size="md"
                  aria-label={`Property for ${header}`}
                  value={property}
                  onChange={({ target }) => change(index, { property: target.value })}
                />
              ))}
            {!known && (use === "key" || use === "value") && (
              <Select
                aria-label={`Type of ${header}`}
                options={TYPES}
                value={type}
                onPick={(picked) => change(index, { type: picked })}
              />
            )}
          </SimpleGrid>
        ))}
      </Paper>
    </>
  );
}

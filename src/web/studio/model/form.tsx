import { Button, Checkbox, Group, NativeSelect, Stack, TagsInput, Text } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { isRecord, own } from "../../../base/collections.ts";
import { labelFromName } from "../../../base/words.ts";
import { useEditor } from "./draft.ts";
import { Foldable } from "./foldable.tsx";
import { commonSettings, suggestions } from "./hints.ts";
import { AddByName, Faults, LazyInput, RemoveButton, Rename } from "./inputs.tsx";
import {
  blankOf,
  entriesAt,
  fromText,
  reshaped,
  type Schema,
  shapeOf,
  valueAt,
  variantFor,
  variantsOf,
} from "./schema.ts";
import { inline, type Path } from "./yaml-text.ts";

interface FieldProps {
  schema: Schema;
  path: Path;
  /** The setting that this is, or is an entry of. */
  kind: string;
  label: string;
}

const LABELS: Record<string, string> = { list: "Pick list", uid: "UID", classes: "Scopes", mode: "Sync mode" };
const NOUNS: Record<string, string> = {
  properties: "property",
  classes: "scope",
  queries: "query",
  filters: "filter",
  dependsOn: "criterion",
  migrations: "step",
  where: "condition",
  translations: "language",
};

/** The form for any part of the model, chosen by its schema. */
export function Field(props: FieldProps): ReactNode {
  const { schema, path, label } = props;
  const { content, set } = useEditor();
  const value = valueAt(content, path);
  const variants = variantsOf(schema);
  const [chosen, setChosen] = useState(0);
  const variant = variantFor(variants, value) ?? variants[chosen] ?? {};
  const shape = shapeOf(variant);
  const Form = { "Yes or no": Flag, "One value": Single, List, Settings, "By name": Entries }[shape];
  const form = <Form {...props} schema={variant} />;
  if (variants.length === 1) return form;

  function reshape(index: number): void {
    setChosen(index);
    if (value !== undefined) set(path, reshaped(value, variants[index] ?? {}));
  }
  return (
    <Group gap="xs" align="start">
      <Stack gap={4} flex="1 1 220px" miw={0}>
        {form}
      </Stack>
      <NativeSelect
        aria-label={`Form of ${label}`}
        data={variants.map(shapeOf)}
        value={shape}
        onChange={(event) => reshape(event.target.selectedIndex)}
      />
    </Group>
  );
}

function Flag({ schema, path, label }: FieldProps): ReactNode {
  const { content, set } = useEditor();
  return (
    <>
      <Checkbox
        py={8}
        aria-label={label}
        checked={valueAt(content, path) === true}
        onChange={({ target }) => set(path, target.checked || (schema.const ? undefined : false))}
      />
      <Faults path={path} />
    </>
  );
}

function Single({ schema, path, kind, label }: FieldProps): ReactNode {
  const { content, set } = useEditor();
  const value = valueAt(content, path);
  const text = value === undefined ? "" : typeof value === "object" ? inline(value) : String(value);
  const commit = (typed: string): void => set(path, typed === "" ? undefined : fromText(schema, typed));
  return (
    <>
      {schema.enum ? (
        <NativeSelect
          aria-label={label}
          data={[...new Set(["", ...schema.enum, text])]}
          value={text}
          onChange={(event) => commit(event.target.value)}
        />
      ) : (
        <LazyInput aria-label={label} value={text} names={suggestions(content, kind, path)} onCommit={commit} />
      )}
      <Faults path={path} isDeep />
    </>
  );
}

function List({ schema: { items = {} }, path, kind, label }: FieldProps): ReactNode {
  const { content, set } = useEditor();
  const stored = valueAt(content, path);
  const values: unknown[] = Array.isArray(stored) ? stored : [];
  const single = variantsOf(items).find((each) => shapeOf(each) === "One value");
  const detailed = variantsOf(items).find((each) => shapeOf(each) === "Settings");
  const add = (value: unknown): void => set([...path, values.length], value);
  const remove = (index: number): void =>
    values.length === 1 && path.length > 2 ? set(path, undefined) : set([...path, index], undefined);

  /** One entry at a time where that is enough, so that comments between the others stay. */
  function retag(tags: string[]): void {
    const typed = tags.map((tag) => fromText(single ?? {}, tag));
    if (tags.length === values.length + 1) add(typed.at(-1));
    else if (tags.length === values.length - 1) remove(values.findIndex((each, at) => String(each) !== tags[at]));
    else if (tags.length !== values.length) set(path, typed);
  }
  const isTags = single && !values.some(isRecord);
  return (
    <Stack gap={6}>
      {isTags ? (
        <TagsInput
          aria-label={label}
          placeholder="Type, then Enter"
          data={suggestions(content, kind, path)}
          value={values.map(String)}
          onChange={retag}
        />
      ) : (
        [...values.keys()].map((index) => (
          <div key={index} className="entry entry-body with-remove">
            <div className="grow">
              <Field schema={items} path={[...path, index]} kind={kind} label={`${label} ${index + 1}`} />
            </div>
            <RemoveButton label={`${label} ${index + 1}`} onClick={() => remove(index)} />
          </div>
        ))
      )}
      <Faults path={path} isDeep={Boolean(isTags)} />
      {detailed && (
        <Group>
          <Button variant="subtle" px="xs" onClick={() => add(blankOf(detailed))}>
            {!single
              ? `Add a ${NOUNS[kind] ?? "line"}`
              : detailed.properties?.where
                ? "Add one with a condition"
                : "Add one with a label"}
          </Button>
        </Group>
      )}
    </Stack>
  );
}

/** The common settings and those in use. The rest wait in a menu. */
function Settings({ schema: { properties = {}, required = [] }, path, kind, label }: FieldProps): ReactNode {
  const { content, set } = useEditor();
  const [revealed, setRevealed] = useState<string[]>([]);
  const used = entriesAt(content, ...path).map(([key]) => key);
  const common = commonSettings(kind, path, valueAt(content, path));
  const shown = [...new Set([...required, ...common, ...revealed, ...used])].filter((key) => own(properties, key));
  const rest = Object.keys(properties).filter((key) => !shown.includes(key));
  const labelOf = (key: string): string => LABELS[key] ?? labelFromName(key);
  const isTall = (key: string): boolean => shapeOf(properties[key] ?? {}) === "By name";

  function reveal(key: string): void {
    setRevealed([...revealed, key]);
    if (properties[key]?.type === "boolean") set([...path, key], true);
  }
  function remove(key: string): void {
    setRevealed(revealed.filter((each) => each !== key));
    set([...path, key], undefined);
  }
  return (
    <Stack gap="sm" className="settings">
      <Faults path={path} />
      {path.length > 0 && used.map((key) => !own(properties, key) && <Faults key={key} path={[...path, key]} isDeep />)}
      {shown
        .sort((a, b) => Number(isTall(a)) - Number(isTall(b)))
        .map((key) => (
          <div key={key} className="setting" data-tall={isTall(key) || undefined}>
            <div className="setting-name">{labelOf(key)}</div>
            <div className="setting-form">
              <Field schema={properties[key] ?? {}} path={[...path, key]} kind={key} label={labelOf(key)} />
              <Text size="xs" c="dimmed" mt={2}>
                {properties[key]?.description?.replaceAll("`", '"')}
              </Text>
            </div>
            {used.includes(key) && !required.includes(key) && !(key === "properties" && isTall(key)) && (
              <RemoveButton label={labelOf(key)} onClick={() => remove(key)} />
            )}
          </div>
        ))}
      {rest.length > 0 && (
        <NativeSelect
          maw={200}
          aria-label={`More settings of ${label}`}
          value=""
          data={[{ value: "", label: "More settings…" }, ...rest.map((key) => ({ value: key, label: labelOf(key) }))]}
          onChange={(event) => reveal(event.target.value)}
        />
      )}
    </Stack>
  );
}

function Entries({ schema, path, kind }: FieldProps): ReactNode {
  const { content, set } = useEditor();
  const [open, setOpen] = useState<string>();
  const entry = schema.additionalProperties || {};
  const taken = entriesAt(content, ...path).map(([name]) => name);
  const isSmall = variantsOf(entry).some((each) => shapeOf(each) === "One value");
  const isDefining = schema.propertyNames?.pattern !== undefined;

  function add(name: string): void {
    set([...path, name], blankOf(entry));
    setOpen(name);
  }
  return (
    <Stack gap={6}>
      <Faults path={path} />
      {taken.map((name) => {
        const at = [...path, name];
        const form = <Field schema={entry} path={at} kind={isSmall ? "" : kind} label={name} />;
        const remove = <RemoveButton label={name} onClick={() => set(at, undefined)} />;
        if (isSmall)
          return (
            <div key={name} className="setting">
              <div className="setting-name">{name}</div>
              <div className="setting-form">{form}</div>
              {remove}
            </div>
          );
        return (
          <Foldable
            key={name}
            name={name}
            path={at}
            tools={remove}
            isOpen={open === name}
            onToggle={() => setOpen(open === name ? undefined : name)}
          >
            <Rename record={schema} path={at} onRenamed={setOpen} />
            {form}
          </Foldable>
        );
      })}
      <AddByName
        noun={NOUNS[kind] ?? "entry"}
        record={schema}
        taken={taken}
        names={isDefining ? [] : suggestions(content, kind, path)}
        onAdd={add}
      />
    </Stack>
  );
}

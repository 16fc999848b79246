import { ActionIcon, Text, UnstyledButton } from "@mantine/core";
import { IconChevronRight, IconPencil, IconPlus, IconQrcode } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import type { Hierarchy } from "../../../content/hierarchy.ts";
import { type ContentObject, linkOf } from "../../../content/objects.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import { EditDialog } from "../editors/edit-dialog.tsx";
import { TraitDialog } from "../editors/trait-dialog.tsx";
import { usePlant } from "../field-context.ts";
import { ClassIcon } from "./class-icon.tsx";

interface DetailsProps {
  hierarchy: Hierarchy;
  object: ContentObject;
  /** The parent that the user came by. */
  parent: ContentObject | undefined;
}

export function Details({ hierarchy, object, parent }: DetailsProps): ReactNode {
  const { model, display } = usePlant();
  const [editing, setEditing] = useState<PropertyDefinition>();
  const { icon, label, properties, work } = model.class(object.class);
  const shown = properties.filter(({ name, hidden, readOnly }) => !hidden && (!readOnly || name in object.values));
  const linked = shown.map(({ name }) => object.values[name]);
  const otherParents = hierarchy.parents(object).filter((each) => each !== parent && !linked.includes(each.id));
  const inView = `?view=${encodeURIComponent(hierarchy.view.name)}`;
  const addressOf = (id: string): string => `/objects/${id}${inView}`;

  return (
    <div className="scroll">
      <div className="row">
        <ClassIcon icon={icon} />
        <Labelled label={label} text={display.title(object)} />
      </div>
      {shown.map((property) => (
        <PropertyRow
          key={property.name}
          object={object}
          property={property}
          addressOf={addressOf}
          onEdit={() => setEditing(property)}
        />
      ))}
      <TraitRows object={object} />
      {otherParents.map((each) => (
        <LinkRow key={each.id} href={addressOf(each.id)} label="Also under" text={display.title(each)} />
      ))}
      {!work && (
        <Link className="row" href={`/labels/${object.id}${inView}`}>
          <Text component="span" c="dimmed" className="grow">
            Print labels
          </Text>
          <IconQrcode size={20} className="fixed" opacity={0.6} aria-hidden />
        </Link>
      )}
      {editing && <EditDialog object={object} property={editing} onClose={() => setEditing(undefined)} />}
    </div>
  );
}

interface PropertyRowProps {
  object: ContentObject;
  property: PropertyDefinition;
  addressOf(id: string): string;
  onEdit(): void;
}

function PropertyRow({ object, property, addressOf, onEdit }: PropertyRowProps): ReactNode {
  const { label, readOnly } = property;
  const text = usePlant().display.value(object, property);
  const target = property.type === "link" ? linkOf(object, property.name) : undefined;
  if (target !== undefined) {
    return (
      <div style={{ display: "flex" }}>
        <LinkRow href={addressOf(target)} label={label} text={text} />
        {!readOnly && (
          <ActionIcon
            size="var(--touch)"
            h="auto"
            style={{ borderBottom: "var(--soft-line)" }}
            variant="subtle"
            color="gray"
            radius={0}
            aria-label={`Edit ${label}`}
            onClick={onEdit}
          >
            <IconPencil size={20} />
          </ActionIcon>
        )}
      </div>
    );
  }
  if (readOnly) {
    return (
      <div className="row">
        <Labelled label={label} text={text} />
      </div>
    );
  }
  return <EditableRow label={label} text={text} onEdit={onEdit} />;
}

function TraitRows({ object }: { object: ContentObject }): ReactNode {
  const { display } = usePlant();
  const [editing, setEditing] = useState<{ name?: string }>();
  const traits = Object.entries(object.traits ?? {}).sort(([a], [b]) => a.localeCompare(b));
  return (
    <>
      {traits.map(([name, trait]) => (
        <EditableRow
          key={name}
          label={name}
          text={display.trait(object, name, trait)}
          onEdit={() => setEditing({ name })}
        />
      ))}
      <UnstyledButton className="row" onClick={() => setEditing({})}>
        <Text component="span" c="dimmed" className="grow">
          Add a trait
        </Text>
        <IconPlus size={20} className="fixed" opacity={0.6} aria-hidden />
      </UnstyledButton>
      {editing && <TraitDialog object={object} name={editing.name} onClose={() => setEditing(undefined)} />}
    </>
  );
}

function EditableRow({ label, text, onEdit }: { label: string; text: string; onEdit(): void }): ReactNode {
  return (
    <UnstyledButton className="row" onClick={onEdit}>
      <Labelled label={label} text={text} />
      <IconPencil size={20} className="fixed" opacity={0.6} aria-hidden />
    </UnstyledButton>
  );
}

function LinkRow({ href, label, text }: { href: string; label: string; text: string }): ReactNode {
  return (
    <Link className="row" href={href}>
      <Labelled label={label} text={text} />
      <IconChevronRight size={20} className="fixed" opacity={0.5} aria-hidden />
    </Link>
  );
}

function Labelled({ label, text }: { label: string; text: string }): ReactNode {
  return (
    <span className="grow">
      <Text component="span" display="block" size="sm" c="dimmed">
        {label}
      </Text>
      <Text
        component="span"
        display="block"
        fw={text ? 500 : 400}
        c={text ? undefined : "dimmed"}
        style={{ whiteSpace: "pre-wrap" }}
      >
        {text || "Not set"}
      </Text>
    </span>
  );
}

import { UnstyledButton } from "@mantine/core";
import { IconPencil, IconPlus } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { faultReportsOf } from "../../../content/documents.ts";
import type { Row } from "../../../content/find/filters.ts";
import type { Hierarchy } from "../../../content/hierarchy.ts";
import { relationsOf, targetOf } from "../../../content/neighbours.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { obstacleToTraits } from "../../../content/permissions.ts";
import { FROM, type PropertyDefinition, TO } from "../../../model/definition.ts";
import { t } from "../../ui/language.ts";
import { ScrollRegion } from "../../ui/scroll-region.tsx";
import { Area } from "../area.tsx";
import { EditDialog } from "../editors/edit-dialog.tsx";
import { TraitDialog } from "../editors/trait-dialog.tsx";
import { usePlant } from "../field-context.ts";
import { useFiltered } from "../find/use-filtered.tsx";
import { DrawnIn } from "../hotspots/drawn-in.tsx";
import { ActionRow, Labelled, LinkRow, Remark, RowIcon } from "../parts.tsx";
import { PropertyRow, visibleProperties } from "../values/property-row.tsx";
import { useLive } from "../values/use-live.ts";
import { ClassIcon } from "./class-icon.tsx";
import { ObjectActions } from "./object-actions.tsx";
import { useNeedsScan, useObstacle } from "./unlocking.ts";

const MOST_RELATIONS = 100;

const propertyRow = (row: Row): Row => row;

interface DetailsProps {
  hierarchy: Hierarchy;
  object: ContentObject;
  /** The parent that the user came by. */
  parent: ContentObject | undefined;
}

export function Details({ hierarchy, object, parent }: DetailsProps): ReactNode {
  const { graph, model, display } = usePlant();
  const [editing, setEditing] = useState<PropertyDefinition>();
  const obstacle = useObstacle(object);
  const live = useLive(object);
  const { icon, label } = model.class(object.class);
  const shown = visibleProperties({ graph, model }, object);
  const { bar, items: rows } = useFiltered(
    object,
    "properties",
    shown.map((property) => ({ object, property })),
    propertyRow,
  );
  const linked = shown.map(({ name }) => object.values[name]);
  const otherParents = hierarchy.parents(object).filter((each) => each !== parent && !linked.includes(each.id));
  const addressOf = (id: string): string => `/objects/${id}?view=${encodeURIComponent(hierarchy.view.name)}`;
  const linkTo = (caption: string, other: ContentObject): ReactNode => (
    <LinkRow key={other.id} href={addressOf(other.id)}>
      <Labelled label={caption} text={display.title(other)} />
    </LinkRow>
  );

  return (
    <ScrollRegion label={t("Details")}>
      <div className="row">
        <ClassIcon icon={icon} />
        <Labelled label={label} text={display.title(object)} />
      </div>
      {bar}
      {rows.map(({ property }) => (
        <Area key={property.name} selector="propertyItem" subject={{ object, property }}>
          <PropertyRow
            object={object}
            property={property}
            addressOf={addressOf}
            live={live}
            onEdit={property.readOnly || obstacle(property.name) ? undefined : () => setEditing(property)}
          />
        </Area>
      ))}
      <TraitRows object={object} />
      {relationsOf(graph, object)
        .slice(0, MOST_RELATIONS)
        .map((relation) => (
          <RelationRow key={relation.id} relation={relation} near={object.id} href={addressOf(relation.id)} />
        ))}
      {otherParents.map((each) => linkTo(t("Also under"), each))}
      {faultReportsOf(graph, object).map((each) => linkTo(model.class(each.class).label, each))}
      <DrawnIn object={object} />
      <ObjectActions hierarchy={hierarchy} object={object} />
      {editing && <EditDialog object={object} property={editing} onClose={() => setEditing(undefined)} />}
    </ScrollRegion>
  );
}

/** Leads to the relation itself, where its data can be edited. */
function RelationRow({ relation, near, href }: { relation: ContentObject; near: string; href: string }): ReactNode {
  const { graph, model, display } = usePlant();
  const isFrom = relation.values[FROM] === near;
  const other = targetOf(graph, relation, isFrom ? TO : FROM);
  const data = visibleProperties({ graph, model }, relation).filter(({ name }) => name !== FROM && name !== TO);
  return (
    <LinkRow href={href}>
      <Labelled
        label={model.class(relation.class).label}
        text={`${isFrom ? "→" : "←"} ${other ? display.title(other) : ""}`}
      >
        <Remark>{data.map((each) => `${each.label}: ${display.value(relation, each) || "–"}`).join(" · ")}</Remark>
      </Labelled>
    </LinkRow>
  );
}

function TraitRows({ object }: { object: ContentObject }): ReactNode {
  const { device, display } = usePlant();
  const [editing, setEditing] = useState<{ name?: string }>();
  const mayEdit = !useNeedsScan(object) && !obstacleToTraits(device.actor, object);
  const traits = Object.entries(object.traits ?? {}).sort(([a], [b]) => a.localeCompare(b));
  return (
    <>
      {traits.map(([name, trait]) => {
        const content = <Labelled key={name} label={name} text={display.trait(object, name, trait)} />;
        return mayEdit ? (
          <UnstyledButton key={name} className="row" onClick={() => setEditing({ name })}>
            {content}
            <RowIcon icon={IconPencil} />
          </UnstyledButton>
        ) : (
          <div key={name} className="row">
            {content}
          </div>
        );
      })}
      {mayEdit && (
        <ActionRow icon={IconPlus} onClick={() => setEditing({})}>
          {t("Add a trait")}
        </ActionRow>
      )}
      {editing && <TraitDialog object={object} name={editing.name} onClose={() => setEditing(undefined)} />}
    </>
  );
}

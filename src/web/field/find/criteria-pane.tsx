import { Button, Text, UnstyledButton } from "@mantine/core";
import { type ReactNode, useState } from "react";
import type { Criteria } from "../../../content/find/criteria.ts";
import { propertyOfKind } from "../../../content/find/query.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import type { QueryDefinition } from "../../../model/finding.ts";
import { t } from "../../ui/language.ts";
import { usePlant } from "../field-context.ts";
import { Remark } from "../parts.tsx";
import { CriterionDialog } from "./criterion-dialog.tsx";
import { describeCriterion } from "./describe-criterion.ts";

interface CriteriaPaneProps {
  query: QueryDefinition;
  context: Criteria;
  /** These overrule the context's. Null clears one of those. */
  entered: Criteria;
  onChange(entered: Criteria | undefined): void;
}

export function CriteriaPane({ query, context, entered, onChange }: CriteriaPaneProps): ReactNode {
  const plant = usePlant();
  const [editing, setEditing] = useState<PropertyDefinition>();
  const properties = query.search.flatMap((name) => propertyOfKind(plant.model, query.class, name) ?? []);
  const criteria = { ...context, ...entered };
  const hasAny = Object.values(criteria).some((each) => each !== null);
  const isOverruled = Object.keys(context).some((name) => name in entered);
  if (properties.length === 0) return null;
  return (
    <section aria-label={t("Criteria")} className="criteria">
      {properties.map((property) => {
        const { name, label } = property;
        const [text, fromPlace] = [criteria[name], context[name]].map((each) =>
          describeCriterion(plant, property, each),
        );
        return (
          <UnstyledButton
            key={name}
            className="row"
            aria-current={!!text && name in entered}
            onClick={() => setEditing(property)}
          >
            <span className="grow">
              <Remark>{label}</Remark>
              <Text component="span" fw={text ? 600 : 400} c={text ? undefined : "dimmed"} lineClamp={2}>
                {text || t("Any")}
              </Text>
              {fromPlace && (
                <Remark color="blue">{name in entered ? t("Instead of {0}", fromPlace) : t("From the place")}</Remark>
              )}
            </span>
          </UnstyledButton>
        );
      })}
      {hasAny && (
        <Button
          variant="subtle"
          radius={0}
          onClick={() => onChange(Object.fromEntries(Object.keys(context).map((name) => [name, null])))}
        >
          {t("Clear all")}
        </Button>
      )}
      {isOverruled && (
        <Button variant="subtle" radius={0} onClick={() => onChange(undefined)}>
          {t("Back to the place’s")}
        </Button>
      )}
      {editing && (
        <CriterionDialog
          property={editing}
          criterion={criteria[editing.name] ?? undefined}
          onSave={(criterion) => onChange({ ...entered, [editing.name]: criterion ?? null })}
          onClose={() => setEditing(undefined)}
        />
      )}
    </section>
  );
}

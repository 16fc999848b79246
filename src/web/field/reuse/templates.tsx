import { Button, Group, Stack, Text, UnstyledButton } from "@mantine/core";
import { IconTemplate } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import { attempt, Problem } from "../../../base/problem.ts";
import type { Criteria } from "../../../content/find/criteria.ts";
import { propertyOfKind, queryNamed, runQuery } from "../../../content/find/query.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { sortObjects } from "../../../content/order.ts";
import { childrenToCopy } from "../../../content/reuse/copying.ts";
import { canPaste, contextCriteria, mayMakeTemplate } from "../../../content/reuse/templates.ts";
import type { QueryDefinition } from "../../../model/finding.ts";
import { t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { Dialog } from "../editors/dialog.tsx";
import { usePlant } from "../field-context.ts";
import { describeCriterion } from "../find/describe-criterion.ts";
import { queryAddress } from "../home/home.tsx";
import { Expander, Remark, RowButton, SIDE_BUTTON } from "../parts.tsx";
import { remember } from "../remembered.ts";
import { Tabs } from "../tabs.tsx";
import { usePaste } from "./pasting.tsx";

/** Where a query's page keeps what the user has entered. */
export function criteriaKey({ name }: QueryDefinition, place: ContentObject | undefined): string {
  return `query ${name} ${place?.id ?? ""}`;
}

interface TemplateDialogProps {
  queries: string[];
  under: ContentObject;
  /** Instead of those that the place fills in. */
  criteria?: Criteria;
  onClose(): void;
}

/** The templates that fit a place. One tap copies one there. */
export function TemplateDialog({ queries, under, criteria, onClose }: TemplateDialogProps): ReactNode {
  const plant = usePlant();
  const { device, graph, model } = plant;
  const [, navigate] = useLocation();
  const [name, setName] = useState(queries[0] ?? "");
  const query = queryNamed(model, name);
  const context = criteria ?? contextCriteria(graph, query, under);
  const results = attempt(() => runQuery(graph, query, context));
  const templates = results instanceof Problem ? [] : results;
  const filled = Object.entries(context).flatMap(([each, criterion]) => {
    const property = propertyOfKind(model, query.class, each);
    return property ? `${property.label}: ${describeCriterion(plant, property, criterion)}` : [];
  });

  function openQuery(): void {
    remember(device, criteriaKey(query, under), criteria);
    navigate(`${queryAddress(name)}?under=${under.id}`);
  }

  return (
    <Dialog title={t("Add from a template")} onClose={onClose}>
      <Stack gap="xs" h="min(420px, 55dvh)">
        <Tabs
          tabs={queries.map((each) => ({ name: each, label: queryNamed(model, each).label }))}
          current={name}
          onChange={setName}
        />
        {filled.length > 0 && <Remark color="blue">{filled.join(" · ")}</Remark>}
        <ErrorText error={results instanceof Problem ? results.message : undefined} />
        {templates.length === 0 && <Text c="dimmed">{t("No template fits this place.")}</Text>}
        <TemplateList templates={templates} under={under} />
      </Stack>
      <Group grow gap="xs" mt="sm">
        <Button {...SIDE_BUTTON} onClick={openQuery}>
          {t("Find others")}
        </Button>
        <Button {...SIDE_BUTTON} onClick={onClose}>
          {t("Cancel")}
        </Button>
      </Group>
    </Dialog>
  );
}

export function TemplateList({ templates, under }: { templates: ContentObject[]; under: ContentObject }): ReactNode {
  const { device, graph, model, display } = usePlant();
  const paste = usePaste();
  const pasting = useAction();
  const [unfolded, setUnfolded] = useState<string>();
  const partsOf = (template: ContentObject): ContentObject[] =>
    sortObjects(graph, childrenToCopy(graph, model.definition.views, template));

  return (
    <>
      <ErrorText error={pasting.error} />
      <VirtualList label={t("Templates")} items={templates.filter((each) => canPaste(device.actor, under, each.class))}>
        {(template) => (
          <>
            <div className="split-row">
              <UnstyledButton className="row" onClick={() => pasting.run(() => paste(template, [under]))}>
                <span className="grow">
                  <Text component="span" fw={500}>
                    {display.title(template)}
                  </Text>
                  <Remark>{display.subtitle(template)}</Remark>
                </span>
              </UnstyledButton>
              {mayMakeTemplate(model, template) && (
                <RowButton
                  icon={IconTemplate}
                  label={t("Copy as a new template")}
                  onClick={() => pasting.run(() => paste(template, [under], { asTemplate: true }))}
                />
              )}
              <Expander
                label={t("Show what is under {0}", display.title(template))}
                isOpen={unfolded === template.id}
                onToggle={() => setUnfolded(unfolded === template.id ? undefined : template.id)}
              />
            </div>
            {unfolded === template.id &&
              partsOf(template).map((part) => (
                <Text key={part.id} size="sm" py={6} pl={32} className="nested">
                  {display.title(part)}
                </Text>
              ))}
          </>
        )}
      </VirtualList>
    </>
  );
}

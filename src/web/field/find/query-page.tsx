import { Button, Text } from "@mantine/core";
import { IconFilterOff } from "@tabler/icons-react";
import { type ReactNode, useMemo, useState } from "react";
import { Redirect, useParams, useSearchParams } from "wouter";
import type { FoundObject } from "../../../api/field.ts";
import type { Page } from "../../../base/collections.ts";
import { attempt, Problem } from "../../../base/problem.ts";
import type { Criteria } from "../../../content/find/criteria.ts";
import { queriesOf, runQuery } from "../../../content/find/query.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { contextCriteria } from "../../../content/reuse/templates.ts";
import type { QueryDefinition } from "../../../model/finding.ts";
import { api } from "../../ui/api.ts";
import { plural, t } from "../../ui/language.ts";
import { ErrorText, Notice } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { FlatRow } from "../browse/object-row.tsx";
import { useGoBack } from "../browse/place.ts";
import { inContext, usePlant } from "../field-context.ts";
import { Frame } from "../frame.tsx";
import { Home, queryAddress } from "../home/home.tsx";
import { useRemembered } from "../remembered.ts";
import { PasteUnderAll } from "../reuse/paste-rows.tsx";
import { criteriaKey, TemplateList } from "../reuse/templates.tsx";
import { CriteriaPane } from "./criteria-pane.tsx";
import { FoundRow } from "./found-row.tsx";
import { asksServer } from "./searching.ts";

const MOST_FROM_SERVER = 500;

/** A query's criteria beside its results. With `?under=`, that object fills the criteria, and templates go under it. */
export function QueryPage(): ReactNode {
  const { graph, model } = usePlant();
  const { name = "" } = useParams();
  const [address] = useSearchParams();
  const goBack = useGoBack();
  const query = queriesOf(model).find((each) => each.name === name);
  if (!query) return <Redirect to="/" replace />;
  const place = graph.get(address.get("under") ?? "");
  const content = <Query key={name} query={query} place={place} />;
  if (!place && model.definition.contexts[0]?.queries?.includes(query))
    return <Home current={queryAddress(name)}>{content}</Home>;
  return (
    <Frame title={query.label} onBack={goBack}>
      {content}
    </Frame>
  );
}

function Query({ query, place }: { query: QueryDefinition; place: ContentObject | undefined }): ReactNode {
  const plant = usePlant();
  const [remembered, setEntered] = useRemembered<Criteria>(criteriaKey(query, place));
  const { context, entered, criteria } = useMemo(() => {
    const filled = place ? contextCriteria(plant.graph, query, place) : {};
    // A release may have taken a criterion away.
    const own = Object.fromEntries(Object.entries(remembered ?? {}).filter(([name]) => query.search.includes(name)));
    return { context: filled, entered: own, criteria: { ...filled, ...own } };
  }, [plant, query, place, remembered]);
  const results = useMemo(() => attempt(() => runQuery(plant.graph, query, criteria)), [plant, query, criteria]);
  const server = useServerResults(query, criteria);
  const objects = results instanceof Problem ? [] : results;
  const rows = [...objects, ...(server.page?.items.filter(({ id }) => !plant.graph.get(id)) ?? [])];

  return (
    <div className="query">
      <CriteriaPane query={query} context={context} entered={entered} onChange={setEntered} />
      <div className="column">
        <div className="strip list-bar">
          <Text role="status" size="sm" c="dimmed" px="md" className="grow">
            {plural(rows.length, "{0} result", "{0} results")}
            {server.page?.next && ` · ${t("the server has more")}`}
          </Text>
          {asksServer(plant.device) && !place && !server.page && (
            <Button variant="subtle" radius={0} h="var(--touch)" loading={server.busy} onClick={server.ask}>
              {t("Ask the server too")}
            </Button>
          )}
        </div>
        {!place && <PasteUnderAll places={objects} />}
        <ErrorText error={results instanceof Problem ? results.message : server.error} />
        {rows.length === 0 ? (
          <Notice icon={IconFilterOff} title={t("Nothing matches.")} />
        ) : place ? (
          <TemplateList templates={objects} under={place} />
        ) : (
          <VirtualList label={query.label} items={rows}>
            {(row) => ("change" in row ? <FlatRow object={row} /> : <FoundRow found={row} />)}
          </VirtualList>
        )}
      </div>
    </div>
  );
}

interface ServerResults {
  page: Page<FoundObject> | undefined;
  busy: boolean;
  error: string | undefined;
  ask(): void;
}

function useServerResults({ name }: QueryDefinition, criteria: Criteria): ServerResults {
  const { device } = usePlant();
  const { run, busy, error } = useAction();
  const [answer, setAnswer] = useState<{ asked: string; page: Page<FoundObject> }>();
  const asked = JSON.stringify(criteria);
  const path = inContext(device, `/api/queries/${encodeURIComponent(name)}`, { limit: MOST_FROM_SERVER });
  const ask = (): void => run(async () => setAnswer({ asked, page: await api("POST", path, { criteria }) }));
  return { page: answer?.asked === asked ? answer.page : undefined, busy, error, ask };
}

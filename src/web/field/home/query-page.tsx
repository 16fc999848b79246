import { SimpleGrid } from "@mantine/core";
import { IconFilterOff } from "@tabler/icons-react";
import { type ReactNode, useMemo } from "react";
import { Redirect, useParams, useSearchParams } from "wouter";
import { attempt, Problem } from "../../../base/problem.ts";
import { sortObjects } from "../../../content/order.ts";
import { isSame, selects } from "../../../content/selectors.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import type { QueryDefinition } from "../../../model/publishing.ts";
import { t } from "../../ui/language.ts";
import { Notice } from "../../ui/states.tsx";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { FlatRow } from "../browse/object-row.tsx";
import { PartInput } from "../editors/parts-editor.tsx";
import { readTyped } from "../editors/typed-value.ts";
import { usePlant } from "../field-context.ts";
import { Narrow } from "../parts.tsx";
import { Home } from "./home.tsx";

export function QueryPage(): ReactNode {
  const { name } = useParams();
  const query = usePlant().model.definition.contexts[0]?.queries?.find((each) => each.name === name);
  return query ? <Results query={query} /> : <Redirect to="/" replace />;
}

/** The results of a query that the context publishes, narrowed to those whose values equal what the user has entered. */
function Results({ query }: { query: QueryDefinition }): ReactNode {
  const plant = usePlant();
  const { graph, model, display } = plant;
  const [entered, setEntered] = useSearchParams();
  const all = useMemo(
    () =>
      sortObjects(
        plant.graph,
        plant.graph.ofClass(query.class).filter((each) => selects(plant.model, query, each)),
      ),
    [plant, query],
  );
  const properties = query.search.flatMap(
    (name) => model.family(query.class).flatMap((className) => model.findProperty(className, name) ?? [])[0] ?? [],
  );
  const tests = properties.flatMap((property: PropertyDefinition) => {
    const wanted = attempt(() => readTyped(property, entered.get(property.name) ?? "", undefined));
    return wanted === null || wanted instanceof Problem ? [] : { property, wanted };
  });
  const objects = all.filter((object) =>
    tests.every(({ property, wanted }) =>
      isSame(
        wanted,
        property.type === "link" ? display.value(object, property) : (object.values[property.name] ?? null),
      ),
    ),
  );
  const address = `/queries/${encodeURIComponent(query.name)}`;
  return (
    <Home current={address}>
      <Narrow>
        {properties.length > 0 && (
          <SimpleGrid cols={Math.min(properties.length, 2)} p="md" spacing="xs" className="fixed">
            {properties.map((property) => (
              <PartInput
                key={property.name}
                property={{ ...property, multiline: false }}
                unit=""
                text={entered.get(property.name) ?? ""}
                onText={(text) =>
                  setEntered({ ...Object.fromEntries(entered), [property.name]: text }, { replace: true })
                }
              />
            ))}
          </SimpleGrid>
        )}
        {objects.length === 0 ? (
          <Notice icon={IconFilterOff} title={t("Nothing matches.")} />
        ) : (
          <VirtualList label={query.label} items={objects}>
            {(object) => <FlatRow object={graph.get(object.id) ?? object} />}
          </VirtualList>
        )}
      </Narrow>
    </Home>
  );
}

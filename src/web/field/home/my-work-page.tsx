import { Text } from "@mantine/core";
import { IconCoffee } from "@tabler/icons-react";
import { type ReactNode, useMemo } from "react";
import { groupBy } from "../../../base/collections.ts";
import { type Assignment, workOf } from "../../../content/my-work.ts";
import { today, toLocalInput } from "../../ui/format.ts";
import { type Phrase, t } from "../../ui/language.ts";
import { useSession } from "../../ui/session.ts";
import { Notice } from "../../ui/states.tsx";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { FlatRow } from "../browse/object-row.tsx";
import { usePlant } from "../field-context.ts";
import { Narrow } from "../parts.tsx";
import { Home } from "./home.tsx";

function sectionOf({ due, isFinished }: Assignment): Phrase {
  if (isFinished) return "Finished";
  const day = due?.includes("T") ? toLocalInput(due).slice(0, 10) : due;
  if (day === undefined || day > today()) return "To do";
  return day === today() ? "Due today" : "Overdue";
}

export function MyWorkPage(): ReactNode {
  const plant = usePlant();
  const { user } = useSession();
  const items = useMemo(
    () =>
      [...groupBy(user ? workOf(plant.graph, user) : [], sectionOf)].flatMap(([section, assignments]) =>
        assignments.map(({ object }, index) => ({
          id: object.id,
          object,
          heading: index === 0 && `${t(section)} · ${assignments.length}`,
        })),
      ),
    [plant, user],
  );
  return (
    <Home current="/">
      <Narrow>
        {items.length === 0 ? (
          <Notice icon={IconCoffee} title={t("No work for you")}>
            {t("Packages that are assigned to you or to your group will appear here.")}
          </Notice>
        ) : (
          <VirtualList label={t("My work")} items={items} rowHeight={110}>
            {({ object, heading }) => (
              <>
                {heading && (
                  <Text component="h2" size="sm" fw={600} c="dimmed" px="md" pt="md" pb={4}>
                    {heading}
                  </Text>
                )}
                <FlatRow object={object} />
              </>
            )}
          </VirtualList>
        )}
      </Narrow>
    </Home>
  );
}

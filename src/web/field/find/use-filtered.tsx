import { Button, Text, UnstyledButton } from "@mantine/core";
import { IconFilter, IconFilterFilled, IconFilterOff } from "@tabler/icons-react";
import { type ReactNode, use, useMemo, useState } from "react";
import { own } from "../../../base/collections.ts";
import { attempt, Problem } from "../../../base/problem.ts";
import { activeInputs, filterTest, type Row } from "../../../content/find/filters.ts";
import { Items } from "../../../content/items.ts";
import type { ContentObject } from "../../../content/objects.ts";
import type { Collection, FilterDefinition } from "../../../model/finding.ts";
import { formatCount, VOICE } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { ErrorText, Notice } from "../../ui/states.tsx";
import { ChildNarrowing } from "../area.tsx";
import { type Plant, usePlant } from "../field-context.ts";
import { useRemembered } from "../remembered.ts";
import { FilterInputs, readInputs, type Typed } from "./filter-inputs.tsx";

/** A longer list has a filter though the model gives it none. */
const LONGEST_PLAIN: Record<Collection, number> = { children: 15, documents: 15, properties: 25 };

interface Setting {
  current?: string;
  typed?: Record<string, Typed>;
}

interface Filtered<Item> {
  /** Goes above the list. It also says so when nothing is left. */
  bar: ReactNode;
  items: Item[];
}

/** Filters the children, properties or documents of an object, or a view's roots. `rowOf` must not change. */
export function useFiltered<Item>(
  owner: ContentObject | string,
  of: Collection,
  given: Item[],
  rowOf: (item: Item) => Row,
): Filtered<Item> {
  const plant = usePlant();
  const narrowing = use(ChildNarrowing);
  const test = of === "children" && narrowing?.parent === owner ? narrowing.test : undefined;
  const all = useMemo(() => (test ? given.filter((item) => test(rowOf(item).object)) : given), [given, test, rowOf]);
  const [id, className] = typeof owner === "string" ? [owner] : [owner.id, owner.class];
  const [setting, setSetting] = useRemembered<Setting>(`filter ${of} ${id}`);
  const [isOpen, setOpen] = useState(false);
  const { lists, isDeclared } = useMemo(() => {
    const declared = plant.model.findClass(className ?? "")?.filters?.filter((filter) => filter.of === of) ?? [];
    // No row may be out of every list's reach.
    const filters = declared.some(({ when }) => !when) ? declared : [plainFilter(of), ...declared];
    const apply = (filter: FilterDefinition): List<Item> =>
      applyFilter(plant, filter, own(setting?.typed, filter.name) ?? {}, all, rowOf);
    return { lists: filters.map(apply), isDeclared: declared.length > 0 };
  }, [plant, className, of, setting, all, rowOf]);

  const current = lists.find(({ filter }) => filter.name === setting?.current) ?? lists[0];
  const isWanted = all.length > 0 && (isDeclared || isOpen || all.length > LONGEST_PLAIN[of] || current?.active !== 0);
  const nothing = <Notice icon={IconFilterOff} title={t("Nothing matches.")} />;
  if (!current || !isWanted) return { bar: test && all.length === 0 && nothing, items: all };
  const { filter, typed, items, active, error } = current;
  const onType = (next: Typed): void => setSetting({ ...setting, typed: { ...setting?.typed, [filter.name]: next } });
  const bar = (
    <>
      <div className="strip list-bar">
        {lists.length > 1 ? (
          <div className="tabs grow">
            {lists.map((each) => (
              <UnstyledButton
                key={each.filter.name}
                aria-pressed={each === current}
                onClick={() => setSetting({ ...setting, current: each.filter.name })}
              >
                {each.filter.label} {formatCount(each.items.length)}
              </UnstyledButton>
            ))}
          </div>
        ) : (
          <Text role="status" size="sm" c="dimmed" px="md" className="grow">
            {t("{0} of {1}", formatCount(items.length), formatCount(all.length))}
          </Text>
        )}
        <Button
          className="fixed"
          variant={active > 0 ? "filled" : "subtle"}
          radius={0}
          h="var(--touch)"
          aria-expanded={isOpen}
          leftSection={active > 0 ? <IconFilterFilled size={20} /> : <IconFilter size={20} />}
          onClick={() => setOpen(!isOpen)}
        >
          {active > 0 ? `${t("Filter")} ${active}` : t("Filter")}
        </Button>
      </div>
      {isOpen && (
        <FilterInputs filter={filter} objects={all.map((item) => rowOf(item).object)} typed={typed} onType={onType} />
      )}
      <ErrorText error={error} />
      {items.length === 0 && nothing}
    </>
  );
  return { bar, items };
}

export const objectRow = (object: ContentObject): Row => ({ object });

function plainFilter(of: Collection): FilterDefinition {
  return { name: "", label: t("All"), of, inputs: [{ name: "Text", label: t("Text"), as: "text", properties: [] }] };
}

interface List<Item> {
  filter: FilterDefinition;
  typed: Typed;
  items: Item[];
  /** The number of inputs that hold something. */
  active: number;
  error: string | undefined;
}

/** An input that cannot be read, or an expression that fails, hides nothing. */
function applyFilter<Item>(
  { graph, model }: Plant,
  filter: FilterDefinition,
  typed: Typed,
  all: Item[],
  rowOf: (item: Item) => Row,
): List<Item> {
  const entered = attempt(() => readInputs(model, filter, typed));
  const criteria = entered instanceof Problem ? {} : entered;
  const active = entered instanceof Problem ? 1 : activeInputs(filter, criteria).length;
  const items = attempt(() => {
    const test = filterTest(new Items(model, graph.get, VOICE), filter, criteria);
    return active === 0 && !filter.when ? all : all.filter((item) => test(rowOf(item)));
  });
  const error = [entered, items].find((each) => each instanceof Problem)?.message;
  return { filter, typed, active, items: items instanceof Problem ? all : items, error };
}

import { Badge, Button, Checkbox, Group, NativeSelect, Text, TextInput } from "@mantine/core";
import { IconClipboardCheck, IconSearch } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import type { GroupInfo, UserInfo } from "../../../api/administration.ts";
import type { RowChange, Sheet, SheetClass, SheetRow } from "../../../api/studio.ts";
import { groupBy, type Page } from "../../../base/collections.ts";
import { Problem } from "../../../base/problem.ts";
import { count } from "../../../base/words.ts";
import { usePageTitle } from "../../desk/desk.tsx";
import { Pager } from "../../desk/pager.tsx";
import { QueryInput } from "../../desk/query-input.tsx";
import { useQuery } from "../../desk/use-query.ts";
import { formatDay, today } from "../../ui/format.ts";
import { ErrorText, Loaded, Notice } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { useResource } from "../../ui/use-resource.ts";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { saveRows, sheetPath } from "./sheet-api.ts";

type PackageClass = SheetClass & { assignee: string };

const NOBODY = "(nobody)";

/** The open work packages, and whose they are. */
export function WorkPage(): ReactNode {
  const classes = useResource<Page<SheetClass>>("/api/studio/classes");
  const [query] = useQuery();
  usePageTitle("Work");
  return (
    <Loaded resource={classes}>
      {({ items }) => {
        const kinds = items.filter((each): each is PackageClass => each.assignee !== undefined);
        const kind = kinds.find(({ name }) => name === query.get("class")) ?? kinds[0];
        if (kind) return <Packages key={kind.name} kinds={kinds} kind={kind} />;
        return (
          <Notice icon={IconClipboardCheck} title="The model has no work to assign">
            Under a class's Work, choose the role "package", and as its assignee a text property.
          </Notice>
        );
      }}
    </Loaded>
  );
}

function Packages({ kinds, kind }: { kinds: PackageClass[]; kind: PackageClass }): ReactNode {
  const [query, change] = useQuery();
  const [search, cursor, whose = ""] = ["search", "cursor", "whose"].map((name) => query.get(name) ?? "");
  const sheet = useResource<Sheet>(sheetPath(kind.name, { open: true, search, cursor }));
  const [ticked, setTicked] = useState<ReadonlySet<string>>(new Set());
  const byAssignee = groupBy(sheet.data?.rows ?? [], ({ cells }) => cells[kind.assignee]?.text ?? NOBODY);
  const rows = (whose ? byAssignee.get(whose) : sheet.data?.rows) ?? [];
  const chosen = rows.filter(({ id }) => ticked.has(id));
  const loads = [...new Set([...byAssignee.keys(), whose])].filter(Boolean).sort();
  const toggle = (id: string): void =>
    setTicked(new Set(ticked.has(id) ? [...ticked].filter((each) => each !== id) : [...ticked, id]));
  return (
    <>
      <div className="tool-bar">
        <Checkbox
          aria-label="All packages"
          mx={4}
          checked={chosen.length > 0 && chosen.length === rows.length}
          indeterminate={chosen.length > 0 && chosen.length < rows.length}
          onChange={() => setTicked(new Set(chosen.length > 0 ? [] : rows.map(({ id }) => id)))}
        />
        {kinds.length > 1 && (
          <NativeSelect
            aria-label="Class"
            data={kinds.map(({ name, label }) => ({ value: name, label }))}
            value={kind.name}
            onChange={({ target }) => change({ class: target.value })}
          />
        )}
        <NativeSelect
          aria-label="Whose"
          data={[
            { value: "", label: `All open: ${sheet.data?.total ?? "…"}` },
            ...loads.map((value) => ({
              value,
              label: `${value === NOBODY ? "Unassigned" : value}: ${byAssignee.get(value)?.length ?? 0}`,
            })),
          ]}
          value={whose}
          onChange={({ target }) => change({ whose: target.value })}
        />
        <QueryInput
          parameter="search"
          aria-label="Search"
          placeholder="Search"
          flex="1 1 100px"
          maw={320}
          leftSection={<IconSearch size={16} />}
        />
      </div>
      <Loaded resource={sheet}>
        {({ next }) => (
          <>
            {rows.length === 0 ? (
              <Notice icon={IconClipboardCheck} title="No open package is here" />
            ) : (
              <VirtualList label="Packages" items={rows} rowHeight={58}>
                {(row) => (
                  <PackageLine kind={kind} row={row} isTicked={ticked.has(row.id)} onToggle={() => toggle(row.id)} />
                )}
              </VirtualList>
            )}
            <Pager next={next} />
          </>
        )}
      </Loaded>
      <AssignBar kind={kind} rows={chosen} onNews={sheet.reload} onDone={() => setTicked(new Set())} />
    </>
  );
}

function PackageLine(props: { kind: PackageClass; row: SheetRow; isTicked: boolean; onToggle(): void }): ReactNode {
  const { kind, row, isTicked, onToggle } = props;
  const due = row.cells[kind.due ?? ""]?.value?.toString().slice(0, 10);
  const assignee = row.cells[kind.assignee]?.text;
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the checkbox is its control
    <label className="row package">
      <Checkbox checked={isTicked} onChange={onToggle} />
      <div className="grow">
        <b>{row.title}</b>
        <div className="faint">{row.subtitle}</div>
      </div>
      <Group gap={6} justify="end" maw="40%">
        {due && due < today() && (
          <Badge color="red" title={formatDay(due)}>
            Overdue
          </Badge>
        )}
        <Badge color={assignee ? "blue" : "gray"}>{assignee ?? "Unassigned"}</Badge>
      </Group>
    </label>
  );
}

interface AssignBarProps {
  kind: PackageClass;
  rows: SheetRow[];
  onNews(): void;
  onDone(): void;
}

function AssignBar({ kind, rows, onNews, onDone }: AssignBarProps): ReactNode {
  const users = useResource<Page<UserInfo>>("/api/users").data?.items.filter(({ revokedAt }) => !revokedAt) ?? [];
  const groups = useResource<Page<GroupInfo>>("/api/groups").data?.items ?? [];
  const [assignee, setAssignee] = useState("");
  const [due, setDue] = useState("");
  const [news, setNews] = useState("Tick packages to assign them.");
  const action = useAction();

  async function assign(): Promise<void> {
    const texts = [[kind.assignee, assignee === NOBODY ? "" : assignee], ...(kind.due && due ? [[kind.due, due]] : [])];
    const changes = rows.map(({ id, cells }): RowChange => {
      const typed = texts.map(([name = "", text = ""]) => [name, { text, seen: cells[name]?.value ?? null }]);
      return { id, isNew: false, cells: Object.fromEntries(typed) };
    });
    const { faults } = await saveRows(kind.name, changes).finally(onNews);
    const reasons = faults
      .slice(0, 3)
      .map(({ id, message }) => `${rows.find((row) => row.id === id)?.title}: ${message}`);
    if (faults.length > 0) throw new Problem("invalid_value", `Nothing was assigned. ${reasons.join(" ")}`);
    setNews(`${count(rows.length, "package")} ${assignee === NOBODY ? "unassigned" : `assigned to ${assignee}`}.`);
    setDue("");
    onDone();
  }
  const choices = [
    { value: "", label: "Choose…" },
    { value: NOBODY, label: "Nobody" },
    { group: "Groups", items: groups.map(({ name }) => name) },
    {
      group: "Users",
      items: users.map(({ name }) => name).filter((name) => !groups.some((each) => each.name === name)),
    },
  ];
  return (
    <>
      <ErrorText error={action.error} />
      <div className="tool-bar below">
        {rows.length === 0 ? (
          <Text size="sm" c="dimmed" role="status">
            {news}
          </Text>
        ) : (
          <Group gap="xs" align="end">
            <NativeSelect
              label="Assign to"
              data={choices}
              value={assignee}
              onChange={({ target }) => setAssignee(target.value)}
            />
            {kind.due && (
              <TextInput type="date" label="New due date" value={due} onChange={({ target }) => setDue(target.value)} />
            )}
            <Button disabled={!assignee} loading={action.busy} onClick={() => action.run(assign)}>
              Assign {count(rows.length, "package")}
            </Button>
          </Group>
        )}
      </div>
    </>
  );
}

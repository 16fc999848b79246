import { Button, Group, Text, UnstyledButton } from "@mantine/core";
import { type ReactNode, useMemo, useRef, useState } from "react";
import type { CellFault, Sheet, SheetClass } from "../../../api/studio.ts";
import { count } from "../../../base/words.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { useStored } from "../use-stored.ts";
import { Grid } from "./grid.tsx";
import { ObjectDrawer } from "./object-drawer.tsx";
import { saveRows } from "./sheet-api.ts";
import { blankRow, type GridRow, type Place, type TypedRows, withBlock, withSeen } from "./typed-rows.ts";
import { useSelection } from "./use-selection.ts";

const NOTHING: TypedRows = {};
const MOST_FAULTS = 50;
const HINT = "Type into a cell, or paste from Excel. A name on the left opens its history.";

interface SheetEditorProps {
  user: string;
  kind: SheetClass;
  sheet: Sheet;
  onChange(): void;
}

/** What is typed stays in this browser until it is saved, all at once. */
export function SheetEditor({ user, kind, sheet, onChange }: SheetEditorProps): ReactNode {
  const { columns } = sheet;
  const [typed = NOTHING, store] = useStored<TypedRows>(`walkdown.studio.sheet.${user}.${kind.name}`);
  const [earlier, setEarlier] = useState<TypedRows[]>([]);
  const [faults, setFaults] = useState<CellFault[]>([]);
  const [news, setNews] = useState<{ text: string; isRefusal?: true }>();
  const [opened, setOpened] = useState<GridRow>();
  const saving = useAction();
  const grid = useRef<HTMLDivElement>(null);
  const rows = useMemo((): GridRow[] => {
    const stored = new Set(sheet.rows.map(({ id }) => id));
    const added = Object.values(typed).filter(({ id, isNew }) => isNew && !stored.has(id));
    return [...sheet.rows, ...added.map(({ id }) => ({ ...blankRow(), id })), ...(kind.isAbstract ? [] : [blankRow()])];
  }, [sheet, typed, kind]);
  const selection = useSelection(rows.length, columns.length);
  const changed = Object.values(typed);
  const faulty = useMemo(() => new Set(faults.flatMap(({ id, property }) => [id, `${id} ${property}`])), [faults]);

  function keep(next: TypedRows): void {
    store(Object.keys(next).length > 0 ? next : undefined);
    const isUntouched = ({ id, property }: CellFault): boolean =>
      property ? next[id]?.cells[property]?.text === typed[id]?.cells[property]?.text : next[id] === typed[id];
    setFaults(faults.filter((fault) => next[fault.id] && isUntouched(fault)));
    setNews(undefined);
  }
  function replace(next: TypedRows): void {
    setEarlier([...earlier.slice(-50), typed]);
    keep(next);
  }
  function refusalOf({ row, column }: Place, block: string[][]): string | undefined {
    if (block.some((texts) => texts.slice(columns.length - column).some(Boolean)))
      return "Nothing was pasted: it is wider than the columns from here on.";
    if (row + block.length <= sheet.rows.length) return undefined;
    if (kind.isAbstract) return `Nothing was pasted: it is longer than the list, and ${kind.label} is abstract.`;
    return sheet.next && row < sheet.rows.length ? "Nothing was pasted: it runs past the end of this page." : undefined;
  }
  function write(at: Place, block: string[][]): void {
    const refusal = saving.busy ? "Wait until it is saved." : refusalOf(at, block);
    if (refusal) setNews({ text: refusal, isRefusal: true });
    else replace(withBlock(typed, rows, columns, at, block));
  }
  function undo(): void {
    const last = earlier.at(-1);
    if (!last || saving.busy) return;
    keep(last);
    setEarlier(earlier.slice(0, -1));
  }
  async function save(): Promise<void> {
    const outcome = await saveRows(kind.name, changed);
    setFaults(outcome.faults);
    if (outcome.faults.length > 0) return store(withSeen(typed, outcome.faults));
    store(undefined);
    setEarlier([]);
    setNews({ text: `${count(outcome.saved, "row")} saved.` });
    onChange();
  }
  function goTo(place: Place): void {
    selection.select(place);
    grid.current?.focus();
  }
  function show({ id, property }: CellFault): void {
    const row = rows.findIndex((each) => each.id === id);
    if (row >= 0) goTo({ row, column: columns.findIndex(({ name }) => name === property) });
  }
  const added = changed.filter(({ isNew }) => isNew).length;
  const pending = `${count(changed.length, "row")} to save${added > 0 ? `, ${added} of them new` : ""}.`;
  const status =
    faults.length > 0 ? `Nothing was saved: ${count(faults.length, "fault")}.` : changed.length > 0 && pending;

  return (
    <>
      <Grid
        grid={grid}
        label={kind.label}
        columns={columns}
        rows={rows}
        typed={typed}
        selection={selection}
        isFaulty={(id, property) => faulty.has(property ? `${id} ${property}` : id)}
        onWrite={write}
        onUndo={undo}
        onOpen={(row) => row && !row.isNew && setOpened(row)}
      />
      <div className="fault-list">
        {faults.slice(0, MOST_FAULTS).map((fault) => {
          const column = columns.find(({ name }) => name === fault.property);
          const { [fault.id]: own, ...others } = typed;
          return (
            <div key={`${fault.id} ${fault.property}`} className="line">
              <UnstyledButton className="grow" flex="1 1 300px" fz="sm" onClick={() => show(fault)}>
                <b>{[own?.title, column?.label].filter(Boolean).join(", ")}:</b> {fault.message}
              </UnstyledButton>
              <Button size="compact-sm" variant="default" className="fixed" onClick={() => replace(others)}>
                Leave the row out
              </Button>
            </div>
          );
        })}
      </div>
      <ErrorText error={saving.error ?? (news?.isRefusal && news.text)} />
      <div className="tool-bar below">
        <Text size="sm" role="status" flex="1 1 200px" className={status || news ? "" : "faint"}>
          {status || (news && !news.isRefusal ? news.text : HINT)}
        </Text>
        {!kind.isAbstract && (
          <Button variant="default" onClick={() => goTo({ row: rows.length - 1, column: 0 })}>
            Add
          </Button>
        )}
        {(changed.length > 0 || earlier.length > 0) && (
          <Group gap="xs">
            <Button variant="default" disabled={earlier.length === 0} onClick={undo}>
              Undo
            </Button>
            <Button variant="default" disabled={changed.length === 0} onClick={() => replace(NOTHING)}>
              Discard
            </Button>
            <Button disabled={changed.length === 0} loading={saving.busy} onClick={() => saving.run(save)}>
              Save
            </Button>
          </Group>
        )}
      </div>
      {opened && <ObjectDrawer row={opened} onDeleted={onChange} onClose={() => setOpened(undefined)} />}
    </>
  );
}

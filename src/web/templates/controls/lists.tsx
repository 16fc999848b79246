import { Text, UnstyledButton } from "@mantine/core";
import { Fragment, type ReactNode } from "react";
import type { Datum } from "../../../expression/datum.ts";
import { itemsOf, memberOfItem } from "../../../markup/run/computed.ts";
import { listensTo, raise } from "../../../markup/run/events.ts";
import { TEMPLATE } from "../../../markup/view/template-use.ts";
import { selfOf } from "../../../markup/view/view-model.ts";
import { t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { type ControlProps, captionOf, readerOf } from "./control.ts";
import { drawProperty, isSideways } from "./panels.tsx";

/** A list that is laid out with its surroundings, instead of scrolling by itself, gives up at this length. */
const MOST_IN_PLACE = 200;

export function ListControl(props: ControlProps): ReactNode {
  const { element, drawing, style } = props;
  const { has } = readerOf(element, drawing);
  const { entries, wrap } = itemsOf(drawing.scope, element);
  const edge = (property: string): ReactNode =>
    has(property) && <div className="fixed">{drawProperty(element, property, drawing)}</div>;

  if ((element.kind === "stack" || element.tag.startsWith("Items")) && entries.length <= MOST_IN_PLACE) {
    const use = selfOf(TEMPLATE, drawing.scope.get(element, "ItemTemplate"));
    return (
      <div
        className="template-repeater"
        style={{ flexFlow: isSideways(element, drawing) ? "row wrap" : "column", ...style }}
      >
        {entries.map((entry) => (
          <Fragment key={entry.id}>{drawing.show(wrap(entry), use)}</Fragment>
        ))}
      </div>
    );
  }
  return (
    <div className="template-list" style={style}>
      {edge("Header")}
      {entries.length > 0 ? (
        <Items {...props} />
      ) : (
        has("EmptyView") && (
          <Text component="div" c="dimmed" ta="center" p="md">
            {drawProperty(element, "EmptyView", drawing)}
          </Text>
        )
      )}
      {edge("Footer")}
    </div>
  );
}

/** A tap opens the item, unless the list has its own use for it. */
export function Items({ element, drawing }: ControlProps): ReactNode {
  const { scope } = drawing;
  const read = readerOf(element, drawing);
  const picking = useAction();
  const { entries, wrap } = itemsOf(scope, element);
  const use = selfOf(TEMPLATE, scope.get(element, "ItemTemplate"));
  const takesTaps = listensTo(element, "pick") || (element.kind === "list" && listensTo(element, "change"));

  async function pick(item: Datum): Promise<void> {
    scope.enter(element, "SelectedItem", item);
    await raise(scope, element, "pick", item);
    if (element.kind === "list") await raise(scope, element, "change", item);
  }

  function row(item: Datum): ReactNode {
    const shown = use ? item : memberOfItem(element, "DisplayMemberPath", item);
    if (!takesTaps) return drawing.show(shown, use, true);
    return (
      <UnstyledButton className={use ? "template-pick" : "row"} onClick={() => picking.run(() => pick(item))}>
        {use ? drawing.show(shown, use) : captionOf(shown)}
      </UnstyledButton>
    );
  }

  return (
    <>
      <ErrorText error={picking.error} />
      <VirtualList label={read.text("AutomationProperties.Name") || t("Entries")} items={entries} isFocusable>
        {(entry) => row(wrap(entry))}
      </VirtualList>
    </>
  );
}

import { Combobox, InputBase, NativeSelect, useCombobox } from "@mantine/core";
import type { ReactNode } from "react";
import type { Datum } from "../../../expression/datum.ts";
import { itemsOf, memberOfItem, picked, selectedIndex } from "../../../markup/run/computed.ts";
import { change } from "../../../markup/run/events.ts";
import { TEMPLATE, type TemplateUse } from "../../../markup/view/template-use.ts";
import { selfOf } from "../../../markup/view/view-model.ts";
import { useTemplating } from "../context.ts";
import { type ControlProps, captionOf, readerOf, splitStyle, useOutcome } from "./control.ts";
import { isUsable } from "./inputs.tsx";

const NONE = -1;

/** The device's own list, unless its items have templates. */
export function PickerControl(props: ControlProps): ReactNode {
  const { element, drawing, style } = props;
  const { scope } = drawing;
  const { library } = useTemplating();
  const read = readerOf(element, drawing);
  const { error, run } = useOutcome();
  const combobox = useCombobox();
  const { entries, wrap } = itemsOf(scope, element);
  const items = entries.map((entry) => ({ id: entry.id, item: wrap(entry) }));
  const position = selectedIndex(scope, element);
  const labelOf = (item: Datum): string => captionOf(memberOfItem(element, "DisplayMemberPath", item));
  // The placeholder may be bound to the selection, and would then stand twice.
  const nothing = position === NONE ? read.text("Placeholder") : "–";

  const given = selfOf(TEMPLATE, scope.get(element, "ItemTemplate"));
  function templateFor(name: string): TemplateUse | undefined {
    if (given && !("selector" in given && given.selector === "comboBox")) return given;
    return selfOf(TEMPLATE, given?.setting?.(name)) ?? (given && library.find(name) ? { name } : undefined);
  }
  const [whenOpen, whenClosed] = [templateFor("DropDownItemTemplate"), templateFor("ComboBoxSectionItemTemplate")];
  const draw = (item: Datum, use: TemplateUse | undefined): ReactNode =>
    use ? drawing.show(item, use) : labelOf(item);

  const pick = (value: string): void => run(change(scope, element, picked(scope, element, Number(value)), "change"));
  const { outer, inner } = splitStyle(style);
  const shared = {
    className: "template-control",
    size: "lg",
    label: read.text("Header") || undefined,
    "aria-label": read.name(),
    disabled: !isUsable(props, read.has("SelectedValue") ? "SelectedValue" : "SelectedItem"),
    error,
    style: outer,
    styles: { input: inner },
  };

  if (!whenOpen && !whenClosed) {
    return (
      <NativeSelect {...shared} value={position} onChange={({ target }) => pick(target.value)}>
        <option value={NONE}>{nothing}</option>
        {items.map(({ id, item }, index) => (
          <option key={id} value={index}>
            {labelOf(item)}
          </option>
        ))}
      </NativeSelect>
    );
  }
  const selected = items[position];
  return (
    <Combobox
      store={combobox}
      size="lg"
      keepMounted={false}
      onOptionSubmit={(value) => {
        combobox.closeDropdown();
        pick(value);
      }}
    >
      <Combobox.Target withExpandedAttribute>
        <InputBase
          {...shared}
          component="button"
          type="button"
          role="combobox"
          pointer
          multiline
          rightSection={<Combobox.Chevron />}
          rightSectionPointerEvents="none"
          onClick={() => combobox.toggleDropdown()}
        >
          {selected ? draw(selected.item, whenClosed) : nothing}
        </InputBase>
      </Combobox.Target>
      <Combobox.Dropdown>
        <Combobox.Options aria-label={read.name()} mah="50dvh" style={{ overflowY: "auto" }}>
          {selected && <Combobox.Option value={String(NONE)}>{nothing}</Combobox.Option>}
          {items.map(({ id, item }, index) => (
            <Combobox.Option key={id} value={String(index)} active={index === position}>
              {draw(item, whenOpen)}
            </Combobox.Option>
          ))}
        </Combobox.Options>
      </Combobox.Dropdown>
    </Combobox>
  );
}

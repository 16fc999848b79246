import { Textarea, TextInput } from "@mantine/core";
import { IconSearch } from "@tabler/icons-react";
import { type KeyboardEvent, type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";
import type { Datum } from "../../../expression/datum.ts";
import { itemsOf } from "../../../markup/run/computed.ts";
import { change, raise } from "../../../markup/run/events.ts";
import { plainOf, textOf } from "../../../markup/run/format.ts";
import type { Effect } from "../../../markup/view/view-model.ts";
import { DECIMAL_MARK } from "../../ui/format.ts";
import { type ControlProps, readerOf, splitStyle, useOutcome } from "./control.ts";
import { Items } from "./lists.tsx";

/** Text on its way to a stored value. `write` is from the first key, so what syncs in meanwhile counts as unseen. */
interface Typing {
  text: string;
  write(value: Datum): Effect;
}

export function TextField(props: ControlProps): ReactNode {
  const { element, drawing, style } = props;
  const { scope, isEnabled } = drawing;
  const read = readerOf(element, drawing);
  const { error, run } = useOutcome();
  const [typed, setTyped] = useState<string>();
  const unsaved = useRef<Typing>(undefined);
  const value = plainOf(scope.get(element, "Value"));
  const isSearch = element.tag === "SearchBar" || element.tag === "AutoSuggestBox";
  const isMultiline = element.tag === "Editor" || read.truth("AcceptsReturn");

  function type(text: string): void {
    const writer = scope.writerOf(element, "Value");
    if (!writer?.isStored && !unsaved.current) {
      setTyped(writer && text);
      run(change(scope, element, { Value: text }, "change"));
      return;
    }
    unsaved.current = { text, write: unsaved.current?.write ?? writer?.write ?? (() => {}) };
    setTyped(text);
    scope.enter(element, "Value", text);
    run(raise(scope, element, "change"));
  }

  /** What is refused stays in the box, with the reason. */
  async function save(): Promise<void> {
    const typing = unsaved.current;
    unsaved.current = undefined;
    try {
      await typing?.write(typing.text);
    } catch (refusal) {
      unsaved.current ??= typing;
      throw refusal;
    }
    if (unsaved.current) return;
    if (typing) scope.revert(element, "Value");
    setTyped(undefined);
  }

  // A row may scroll away, and a phone be put in the pocket, while its input still has the focus.
  const saveNow = useEffectEvent(() => unsaved.current && run(save()));
  useEffect(() => {
    const mounted = new AbortController();
    document.addEventListener("visibilitychange", saveNow, { signal: mounted.signal });
    return () => {
      mounted.abort();
      saveNow();
    };
  }, []);

  const { outer, inner } = splitStyle(style);
  const shared = {
    size: "lg",
    label: read.text("Header") || undefined,
    "aria-label": read.name(),
    placeholder: read.text("Placeholder"),
    maxLength: read.number("MaxLength") || undefined,
    readOnly: read.truth("IsReadOnly") || scope.writerOf(element, "Value")?.isRefused,
    disabled: !isEnabled,
    autoComplete: "off",
    error,
    styles: { input: inner },
    value: typed ?? (typeof value === "number" ? String(value).replace(".", DECIMAL_MARK) : textOf(value)),
    onChange: ({ target }: { target: { value: string } }) => type(target.value),
    onFocus: () => run(raise(scope, element, "focus")),
    onBlur: () => run(save().then(() => raise(scope, element, "leave"))),
  };
  function submit(event: KeyboardEvent): void {
    if (event.key !== "Enter" || event.nativeEvent.isComposing) return;
    // Saving may open the dialog for the password, which this key must not reach.
    if (unsaved.current) event.preventDefault();
    run(save().then(() => raise(scope, element, "submit", textOf(scope.get(element, "Value")))));
  }

  return (
    <div className="template-control" style={outer}>
      {isMultiline ? (
        <Textarea {...shared} rows={3} />
      ) : (
        <TextInput
          {...shared}
          type={isSearch ? "search" : "text"}
          inputMode={element.tag === "NumberBox" || typeof value === "number" ? "decimal" : undefined}
          leftSection={isSearch && <IconSearch />}
          onKeyDown={submit}
        />
      )}
      {read.has("ItemsSource") && shared.value !== "" && itemsOf(scope, element).entries.length > 0 && (
        <div className="template-list template-suggestions">
          <Items {...props} />
        </div>
      )}
    </div>
  );
}

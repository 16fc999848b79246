import { own } from "../../base/collections.ts";

export type EventKind = "tap" | "change" | "on" | "off" | "submit" | "focus" | "leave" | "load" | "pick";

const EVENTS: Record<EventKind, string> = {
  tap: "Click Clicked Tapped Pressed PointerPressed",
  change:
    "TextChanged SelectionChanged SelectedIndexChanged Toggled CheckedChanged DateChanged DateSelected ValueChanged",
  on: "Checked",
  off: "Unchecked",
  submit: "Completed SearchButtonPressed QuerySubmitted",
  focus: "GotFocus Focused",
  leave: "LostFocus Unfocused",
  load: "Loaded",
  pick: "ItemClick ItemTapped ItemSelected SuggestionChosen",
};

export const EVENT_BY_NAME: ReadonlyMap<string, EventKind> = new Map(
  Object.entries(EVENTS).flatMap(([kind, names]) => names.split(" ").map((name) => [name, kind as EventKind] as const)),
);

/** The behaviours that name no event, since they are made for one. */
export function fixedEventOf(tag: string): EventKind | undefined {
  return own<EventKind>({ AutoSuggestBoxInputBehavior: "submit", TapGestureRecognizer: "tap" }, tag);
}

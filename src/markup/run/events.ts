import { own } from "../../base/collections.ts";
import type { Datum } from "../../expression/datum.ts";
import { propertyNamed } from "../syntax/elements.ts";
import { EVENT_BY_NAME, type EventKind, fixedEventOf } from "../syntax/event-names.ts";
import { type Element, elementsIn, literalOf } from "../syntax/tree.ts";
import { asView, COMMAND, selfOf } from "../view/view-model.ts";
import { ELEMENT } from "./bindings.ts";
import type { Scope } from "./scope.ts";

/** The event on which a control runs its own `Command`. */
const OWN_EVENTS: Partial<Record<Element["kind"], EventKind>> = {
  button: "tap",
  check: "change",
  picker: "change",
  input: "submit",
};

function behaviorsFor(element: Element, event: EventKind): Element[] {
  const eventOf = (each: Element): EventKind | undefined =>
    fixedEventOf(each.tag) ?? EVENT_BY_NAME.get(literalOf(each, "EventName") ?? "");
  return elementsIn(element, "Behaviors").filter((each) => eventOf(each) === event);
}

export function listensTo(element: Element, event: EventKind): boolean {
  return behaviorsFor(element, event).length > 0;
}

/** False when its command is not there for this user, or cannot run now. */
export function canRun(scope: Scope, element: Element): boolean {
  return !element.properties.has("Command") || !!selfOf(COMMAND, scope.get(element, "Command"))?.isEnabled;
}

/** Runs what is attached to an event, in order. The first failure ends it. `item` is the default parameter. */
export async function raise(scope: Scope, element: Element, event: EventKind, item: Datum = null): Promise<void> {
  const attached = behaviorsFor(element, event).flatMap((behavior) => [behavior, ...behavior.children]);
  for (const action of OWN_EVENTS[element.kind] === event ? [element, ...attached] : attached) {
    scope.refresh();
    await perform(scope, element, action, item);
    scope.changed();
  }
}

function perform(scope: Scope, element: Element, action: Element, item: Datum): unknown {
  if (action.properties.has("Command")) {
    const command = selfOf(COMMAND, scope.get(action, "Command"));
    const parameter = action.properties.has("CommandParameter") ? scope.get(action, "CommandParameter") : item;
    return command?.isEnabled && command.run(parameter);
  }
  if (action.kind !== "action") return undefined;
  const given = action.properties.has("TargetObject") ? scope.get(action, "TargetObject") : undefined;
  if (action.tag === "ChangePropertyAction") {
    const target = selfOf(ELEMENT, given)?.element ?? element;
    const property = propertyNamed(target.kind, literalOf(action, "PropertyName") ?? "");
    return property && scope.enter(target, property, scope.get(action, "Value"));
  }
  const model = asView(given === undefined ? scope.contextOf(action) : given);
  return model && own(model.view.actions, literalOf(action, "MethodName") ?? "")?.(model.self);
}

/** Puts values into a control, passes them on through its two-way bindings, and then tells its behaviours. */
export async function change(
  scope: Scope,
  element: Element,
  values: Record<string, Datum>,
  ...events: EventKind[]
): Promise<void> {
  const properties = Object.keys(values);
  const writers = properties.map((property) => scope.writerOf(element, property));
  for (const property of properties) scope.enter(element, property, values[property] ?? null);
  try {
    for (const [position, value] of Object.values(values).entries()) await writers[position]?.write(value);
    for (const event of events) await raise(scope, element, event);
  } finally {
    // The control shows what was stored, which after a refusal is not what was picked.
    if (writers.some((writer) => writer?.isStored)) for (const property of properties) scope.revert(element, property);
  }
}

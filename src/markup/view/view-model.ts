import { own } from "../../base/collections.ts";
import { Bound, type Datum, type Shape } from "../../expression/datum.ts";

/** Work that may wait for the device's disk. */
export type Effect = unknown;

/** What a template may do with one kind of thing. An expression sees only the `Shape` of it, and so changes nothing. */
export interface ViewShape<Self> extends Shape<Self> {
  setters?: Record<string, (self: Self, value: Datum) => Effect>;
  setIndex?(self: Self, key: string, value: Datum): Effect;
  /** The methods that a behaviour may call. */
  actions?: Record<string, (self: Self) => Effect>;
  /** What its indexer takes, for developer mode. */
  keys?(self: Self): string[];
  collection?(self: Self): Collection;
  /** What a label shows for it. Default: its plain value. */
  caption?(self: Self): string;
  /** Setting it makes an entry for the server, so an input waits until the user is done. */
  isStored?(self: Self): boolean;
  /** The user may not set it now. */
  isRefused?(self: Self, name: string): boolean;
}

/** Entries are wrapped only when they are looked at, so a list of any length costs the same. */
export interface Collection<Entry extends { id: string } = { id: string }> {
  entries: readonly Entry[];
  wrap(entry: Entry): Datum;
}

export class ViewModel<Self = unknown> extends Bound<Self> {
  constructor(
    readonly view: ViewShape<Self>,
    self: Self,
  ) {
    super(view, self);
  }

  /** Undefined where that cannot be set. */
  setter(name: string, isIndex: boolean): ((value: Datum) => Effect) | undefined {
    const { setters, setIndex } = this.view;
    if (isIndex) return setIndex && ((value) => setIndex(this.self, name, value));
    const set = own(setters, name);
    return set && ((value) => set(this.self, value));
  }
}

export function viewOf<Self>(shape: ViewShape<Self>, self: Self): Datum {
  return new ViewModel(shape, self);
}

export function asView(datum: Datum | undefined): ViewModel | undefined {
  return datum instanceof ViewModel ? datum : undefined;
}

/** The thing behind a datum, if it has this shape. */
export function selfOf<Self>(shape: ViewShape<Self>, datum: Datum | undefined): Self | undefined {
  return datum instanceof ViewModel && datum.view === shape ? datum.self : undefined;
}

export function collectionOf(datum: Datum | undefined): Collection | undefined {
  const model = asView(datum);
  return model?.view.collection?.(model.self);
}

export function itemAt({ entries, wrap }: Collection, index: number): Datum {
  const entry = entries[index];
  return entry ? wrap(entry) : null;
}

export const LIST: ViewShape<Collection> = {
  kind: "a list",
  members: {
    Count: ({ entries }) => entries.length,
    Items: (self) => viewOf(LIST, self),
    DisplayItems: (self) => viewOf(LIST, self),
  },
  // By a name or id first, and else by position.
  index(self, key) {
    const named = typeof key === "string" ? self.entries.find(({ id }) => id === key) : undefined;
    return named ? self.wrap(named) : itemAt(self, Number(key ?? -1));
  },
  keys: ({ entries }) =>
    entries.slice(0, 100).map(({ id }, position) => (/^\p{L}[\p{L}\d_]*$/u.test(id) ? id : String(position))),
  collection: (self) => self,
};

export function listOf<Entry extends { id: string }>(entries: readonly Entry[], wrap: (entry: Entry) => Datum): Datum {
  return viewOf<Collection>(LIST, { entries, wrap });
}

/** For items that have no id of their own. */
export function listOfData(items: readonly Datum[]): Datum {
  return listOf(
    items.map((item, position) => ({ id: `#${position}`, item })),
    ({ item }) => item,
  );
}

export interface Command {
  run(parameter: Datum): Effect;
  isEnabled: boolean;
}

export const COMMAND: ViewShape<Command> = { kind: "a command", members: { CanExecute: ({ isEnabled }) => isEnabled } };

export function command(run: Command["run"], isEnabled = true): Datum {
  return viewOf(COMMAND, { run, isEnabled });
}

/** A `KeyValueList`. */
export const PAIRS: ViewShape<Map<string, Datum>> = {
  kind: "a list of keys and values",
  index: (self, key) => self.get(String(key)) ?? null,
};

/** A command's parameter by its key, in any case. */
export function argument(parameter: Datum, key: string): Datum {
  const pairs = [...(selfOf(PAIRS, parameter) ?? [])];
  return pairs.find(([each]) => each.toLowerCase() === key.toLowerCase())?.[1] ?? null;
}

import type { Memory } from "../../markup/view/app.ts";
import type { Live } from "../field/values/use-live.ts";
import { Observable } from "../ui/observable.ts";

/** A memory that is never stored, and tells of its changes. */
export class PassingMemory implements Memory {
  readonly version = new Observable(0);
  readonly #values = new Map<string, unknown>();

  readonly changed = (): void => this.version.set(this.version.get() + 1);

  get<T>(key: string): T | undefined {
    return this.#values.get(key) as T | undefined;
  }

  set(key: string, value: unknown): void {
    this.#values.set(key, value);
    this.changed();
  }
}

/** What the templates of one page have noted, and the ids that they have asked the server about, newest first. */
export class PageState extends PassingMemory {
  readonly counted: string[] = [];
  readonly watched: string[] = [];
  readonly levels: string[] = [];
  readonly readings = new Map<string, (property: string) => Live>();

  /** Called while drawing, so the news waits until that is done. */
  ask(list: string[], id: string): void {
    if (list.includes(id)) return;
    list.unshift(id);
    queueMicrotask(this.changed);
  }
}

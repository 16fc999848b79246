import { v5 as deriveId } from "uuid";
import type { PlantObject } from "../content/objects.ts";
import type { ContentAccess } from "../hub/handlers.ts";
import type { IncomingValues } from "./incoming.ts";

/** Any fixed UUID: it keeps the ids derived here apart from everyone else's. */
const ID_NAMESPACE = "b7c1d5a2-6e43-4f0b-8c19-2a9d4e7f3b60";

/** A class, and SAP's key within it. */
export type Key = [className: string, ...parts: string[]];

/** Objects by SAP's keys, for one message. Ids follow from keys, so none is searched for, and none is read twice. */
export class KeyedObjects {
  readonly #known = new Map<string, PlantObject | undefined>();

  constructor(private readonly content: ContentAccess) {}

  async get(key: Key): Promise<PlantObject | undefined> {
    const id = idOf(key);
    if (!this.#known.has(id)) this.#known.set(id, await this.content.get(id));
    return this.#known.get(id);
  }

  async find(className: string, link: string, target: string): Promise<PlantObject[]> {
    const found = await this.content.find(className, { [link]: target });
    for (const object of found) this.#known.set(object.id, object);
    return found;
  }

  async put(key: Key, values: IncomingValues): Promise<PlantObject> {
    const stored = await this.get(key);
    if (stored) return this.update(stored, values);
    const id = await this.content.create(key[0], values, idOf(key));
    return this.#note({ id, class: key[0], values: {}, traits: {} }, values);
  }

  async update(object: PlantObject, values: IncomingValues): Promise<PlantObject> {
    if (Object.entries(values).every(([name, value]) => (object.values[name] ?? null) === value)) return object;
    await this.content.update(object.id, values);
    return this.#note(object, values);
  }

  #note(object: PlantObject, changes: IncomingValues): PlantObject {
    const entries = Object.entries({ ...object.values, ...changes });
    const changed = {
      ...object,
      values: Object.fromEntries(entries.flatMap(([name, value]) => (value === null ? [] : [[name, value]]))),
    };
    this.#known.set(object.id, changed);
    return changed;
  }
}

function idOf(key: Key): string {
  return deriveId(JSON.stringify(key), ID_NAMESPACE);
}

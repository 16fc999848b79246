import { getOrCreate } from "../base/collections.ts";
import type { Model } from "../model/model.ts";
import { type ContentObject, type Lookup, linkOf } from "./objects.ts";

/** The ids that an object's links point to, each once. */
export function linkTargets(model: Model, object: ContentObject): string[] {
  const targets: string[] = [];
  for (const name of model.linksOf(object.class)) {
    const target = linkOf(object, name);
    if (target !== undefined && !targets.includes(target)) targets.push(target);
  }
  return targets;
}

/** What rules see of the objects. On the server it is backed by the database. */
export interface Graph {
  readonly model: Model;
  readonly get: Lookup;
  /** The objects that have a link to this one: all of them, or those of one kind. */
  referrers(id: string, kind?: string): ContentObject[];
}

const newIndex = (): Map<string, ContentObject> => new Map();

/** Objects in memory, indexed by class and by what links to them. A change costs the same at any size. */
export class ObjectGraph implements Graph {
  readonly #objects = new Map<string, ContentObject>();
  readonly #byClass = new Map<string, Map<string, ContentObject>>();
  readonly #referrers = new Map<string, Map<string, ContentObject>>();
  readonly #watchers: ((id: string) => void)[] = [];

  constructor(
    readonly model: Model,
    objects: Iterable<ContentObject> = [],
  ) {
    for (const object of objects) this.put(object);
  }

  readonly get: Lookup = (id) => this.#objects.get(id);

  get size(): number {
    return this.#objects.size;
  }

  all(): ContentObject[] {
    return [...this.#objects.values()];
  }

  /** The objects of a class and of its subclasses: all, or those that pass a test. */
  ofClass(className: string, test?: (object: ContentObject) => boolean): ContentObject[] {
    const found: ContentObject[] = [];
    for (const name of this.model.family(className))
      for (const object of this.#byClass.get(name)?.values() ?? []) if (!test || test(object)) found.push(object);
    return found;
  }

  /** Tells of each object that is put or removed, for as long as the graph lasts. */
  watch(watcher: (id: string) => void): void {
    this.#watchers.push(watcher);
  }

  referrers(id: string, kind?: string): ContentObject[] {
    const all = [...(this.#referrers.get(id)?.values() ?? [])];
    return kind === undefined ? all : all.filter((object) => this.model.isA(object.class, kind));
  }

  put(object: ContentObject): void {
    for (const watcher of this.#watchers) watcher(object.id);
    this.#unlink(object.id);
    this.#objects.set(object.id, object);
    getOrCreate(this.#byClass, object.class, newIndex).set(object.id, object);
    for (const target of linkTargets(this.model, object)) {
      getOrCreate(this.#referrers, target, newIndex).set(object.id, object);
    }
  }

  remove(id: string): void {
    const object = this.#objects.get(id);
    if (!object) return;
    for (const watcher of this.#watchers) watcher(id);
    this.#unlink(id);
    this.#byClass.get(object.class)?.delete(id);
    this.#objects.delete(id);
  }

  #unlink(id: string): void {
    const object = this.#objects.get(id);
    if (object) for (const target of linkTargets(this.model, object)) this.#referrers.get(target)?.delete(id);
  }
}

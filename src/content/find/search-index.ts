import type { SearchReply } from "../../api/field.ts";
import type { Model } from "../../model/model.ts";
import { Display, type Voice } from "../display.ts";
import type { ObjectGraph } from "../graph.ts";
import type { ContentObject } from "../objects.ts";
import { Search } from "./search.ts";
import { FIELD_END, SearchTexts } from "./search-text.ts";

const indexes = new WeakMap<Model, SearchIndex>();

/** The folded text of every object, kept up to date. Scanning it finds parts of words, and is quick to build. */
export class SearchIndex {
  readonly #texts: SearchTexts;
  readonly #display: Display;
  readonly #entries = new Map<string, { object: ContentObject; text: string }>();
  readonly #unread: ContentObject[];
  readonly #changed = new Set<string>();

  /** `model` is the graph's own, or that one in the voice's language. */
  static of(graph: ObjectGraph, model = graph.model, voice?: Voice): SearchIndex {
    const known = indexes.get(model);
    const index = known?.graph === graph ? known : new SearchIndex(graph, model, voice);
    indexes.set(model, index);
    return index;
  }

  private constructor(
    private readonly graph: ObjectGraph,
    private readonly model: Model,
    voice: Voice | undefined,
  ) {
    this.#texts = new SearchTexts(model, graph.get, voice);
    this.#display = new Display(model, graph.get, voice);
    this.#unread = graph.all();
    graph.watch((id) => this.#changed.add(id));
  }

  /** Reads some objects ahead of the first search, and tells whether more are left. */
  prepare(most: number): boolean {
    for (const object of this.#unread.splice(-most))
      this.#entries.set(object.id, { object, text: this.#texts.of(object) });
    return this.#unread.length > 0;
  }

  search(input: string, limit?: number): SearchReply {
    this.prepare(Number.POSITIVE_INFINITY);
    for (const id of this.#changed) this.#refresh(id);
    const search = new Search(this.model, input, limit);
    for (const { object, text } of this.#entries.values()) search.consider(object, text);
    const { hits, total, perfect } = search.findings;
    return { items: hits.map(({ object, quality }) => ({ ...this.#display.named(object), quality })), total, perfect };
  }

  #refresh(id: string): void {
    this.#changed.delete(id);
    const [object, before] = [this.graph.get(id), this.#entries.get(id)?.text];
    const text = object && this.#texts.of(object);
    if (object && text !== undefined) this.#entries.set(id, { object, text });
    else this.#entries.delete(id);
    // What links to it shows its title.
    if (titleIn(text) !== titleIn(before)) for (const each of this.graph.referrers(id)) this.#changed.add(each.id);
  }
}

function titleIn(text: string | undefined): string | undefined {
  return text?.split(FIELD_END, 1)[0];
}

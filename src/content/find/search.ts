import { getOrCreate } from "../../base/collections.ts";
import { fold } from "../../base/fold.ts";
import type { Model } from "../../model/model.ts";
import type { ContentObject } from "../objects.ts";
import { FIELD_END, searchedProperties } from "./search-text.ts";

export const SHOWN_HITS = 30;

/** Criteria are counted in the bits of one number. */
const MOST_CRITERIA = 30;
const LONGEST_TITLE = 1023;

/** Words, and phrases in quotes. A quote that is still open while typing ends with the text. */
export function searchCriteria(input: string): string[] {
  const pieces = input.split(/["“”„«»]/).map(fold);
  const criteria = pieces.flatMap((piece, index) => (index % 2 === 1 ? piece.trim() : piece.split(" ")));
  return [...new Set(criteria.filter(Boolean))].slice(0, MOST_CRITERIA);
}

interface Hit {
  object: ContentObject;
  /** The share of the criteria that it meets, as a whole percentage. */
  quality: number;
}

export interface Findings {
  /** The best ones, best first. */
  hits: Hit[];
  total: number;
  /** How many of all meet every criterion. */
  perfect: number;
}

interface Ranked {
  object: ContentObject;
  met: number;
  rank: number;
  text: string;
}

/** One search. It is shown each object with its text, in any order, and keeps the best. */
export class Search {
  readonly criteria: string[];
  readonly #best: Ranked[] = [];
  #total = 0;
  #perfect = 0;
  /** The criteria that are a whole label, and those that are at least a word of one. */
  #wholeLabels = 0;
  #labels = 0;
  /** By class and criterion: the fields that have it in their label. */
  readonly #labelled = new Map<string, number[][]>();

  constructor(
    model: Model,
    input: string,
    private readonly limit = SHOWN_HITS,
  ) {
    this.criteria = searchCriteria(input);
    for (const { name } of model.definition.classes) {
      const labels = searchedProperties(model, name).map(({ label }) => fold(label));
      for (const [position, criterion] of this.criteria.entries()) {
        const fields = labels.flatMap((label, index) =>
          isWordAt(label, label.indexOf(criterion), criterion) ? index + 1 : [],
        );
        getOrCreate(this.#labelled, name, () => []).push(fields);
        if (fields.length > 0) this.#labels |= 1 << position;
        if (labels.includes(criterion)) this.#wholeLabels |= 1 << position;
      }
    }
  }

  consider(object: ContentObject, text: string): void {
    const { criteria } = this;
    let found = 0;
    for (let position = 0; position < criteria.length; position++)
      if (text.includes(criteria[position] ?? "")) found |= 1 << position;
    if (found === 0 && this.#labels !== (1 << criteria.length) - 1) return;
    const met = countBits((this.#labels & ~found) === 0 ? found : this.#withLabels(object.class, text, found));
    if (met === 0) return;
    this.#total++;
    if (met === criteria.length) this.#perfect++;
    if (met >= (this.#best[this.limit - 1]?.met ?? 0)) this.#keep(object, met, text);
  }

  get findings(): Findings {
    const hits = this.#best.map(({ object, met }) => ({
      object,
      quality: Math.floor((100 * met) / this.criteria.length),
    }));
    return { hits, total: this.#total, perfect: this.#perfect };
  }

  /**
   * A label is met when another criterion is found in its property, or, with only labels entered, when that has a
   * value. A whole label also rules out what was found in other properties.
   */
  #withLabels(className: string, text: string, found: number): number {
    const { criteria } = this;
    const isNarrowed = (this.#wholeLabels & ~found) !== 0;
    let met = isNarrowed ? foundIn(fieldOf(text, 0), criteria, found) : found;
    const labelled = this.#labelled.get(className) ?? [];
    for (let position = 0; position < criteria.length; position++) {
      if (found & (1 << position)) continue;
      for (const index of labelled[position] ?? []) {
        const field = fieldOf(text, index);
        const inField = foundIn(field, criteria, found);
        if (inField !== 0 || (found === 0 && field !== "")) met |= inField | (1 << position);
      }
    }
    return met;
  }

  /** Among equals, a word of the title counts most, then a part of it or a whole value, then the shorter title. */
  #keep(object: ContentObject, met: number, text: string): void {
    const title = fieldOf(text, 0);
    let weight = 0;
    for (const criterion of this.criteria) {
      const at = text.indexOf(criterion);
      if (at >= 0 && at < title.length) weight += isWordAt(title, at, criterion) ? 2 : 1;
      else if (text[at - 1] === FIELD_END && text[at + criterion.length] === FIELD_END) weight += 1;
    }
    const rank = (met * (2 * MOST_CRITERIA + 1) + weight) * (LONGEST_TITLE + 1) - Math.min(title.length, LONGEST_TITLE);
    const best = this.#best;
    let place = best.length;
    for (let other = best[place - 1]; other; other = best[--place - 1]) {
      const isBetter =
        rank === other.rank
          ? text === other.text
            ? object.id < other.object.id
            : text < other.text
          : rank > other.rank;
      if (!isBetter) break;
    }
    if (place >= this.limit) return;
    best.splice(place, 0, { object, met, rank, text });
    best.length = Math.min(best.length, this.limit);
  }
}

function fieldOf(text: string, index: number): string {
  let start = 0;
  for (let passed = 0; passed < index; passed++) start = text.indexOf(FIELD_END, start) + 1;
  return text.slice(start, text.indexOf(FIELD_END, start));
}

function foundIn(field: string, criteria: string[], among: number): number {
  let found = 0;
  for (let position = 0; position < criteria.length; position++)
    if (among & (1 << position) && field.includes(criteria[position] ?? "")) found |= 1 << position;
  return found;
}

const WORD_CHARACTER = /[\p{L}\d]/u;

function isWordAt(text: string, at: number, word: string): boolean {
  return at >= 0 && !WORD_CHARACTER.test(text.charAt(at - 1)) && !WORD_CHARACTER.test(text.charAt(at + word.length));
}

function countBits(bits: number): number {
  let count = 0;
  for (let rest = bits; rest !== 0; rest &= rest - 1) count++;
  return count;
}

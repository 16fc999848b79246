import { getOrCreate } from "../base/collections.ts";
import { Mutex } from "../base/mutex.ts";
import type { ContentSnapshot } from "./repository.ts";
import { hasWrite, type Write } from "./state.ts";

/** How far behind a device may be and still be served from an index. It also bounds an index's growth. */
export const MOST_INDEXED = 25_000;
const MOST_HEADS = 100;

/** The change numbers after this one, in order, each with its object's marks. */
export type ReadMarks = (after: number) => AsyncIterable<[change: number, marks: string[]][]>;

/**
 * Change numbers by mark, so that one look at a changed object serves every device. A number may have been superseded
 * since, and then finds no row. Any node can build it anew.
 */
export class ChangeIndex {
  readonly #turn = new Mutex();
  #byMark = new Map<string, number[]>();
  #from = 0;
  /** The snapshots that added to it. One in between may see rows that had changed again before the next looked. */
  #heads: Write[] = [];
  /** The changes that it may still take in. */
  #room = 0;

  /** In order: the numbers after `after` whose objects, in this snapshot, bear one of the marks. */
  find(snapshot: ContentSnapshot, read: ReadMarks, marks: string[], after: number): Promise<number[]> {
    return this.#turn.run(async () => {
      const { change, stamp } = snapshot.state;
      const base = await this.#baseFor(snapshot, after);
      // Twice as far back as is needed now, or each older cursor would have it built again.
      if (!base) this.#clear(Math.max(0, 2 * after - change));
      const start = base?.change ?? this.#from;
      const fresh = await collect(start < change ? read(start) : []);
      const found = new Set([
        ...between(this.#byMark, marks, after, start),
        ...between(fresh.byMark, marks, after, change),
      ]);
      if (base === this.#heads.at(-1) && base?.change !== change) {
        for (const [mark, numbers] of fresh.byMark) {
          const kept = getOrCreate(this.#byMark, mark, () => []);
          for (const number of numbers) kept.push(number);
        }
        this.#room = base ? this.#room - fresh.count : fresh.count + MOST_INDEXED;
        this.#heads = [...this.#heads.slice(-MOST_HEADS), { change, stamp }];
      }
      return [...found].sort((a, b) => a - b);
    });
  }

  /** The newest head that this snapshot can build on. */
  async #baseFor({ session, state }: ContentSnapshot, after: number): Promise<Write | undefined> {
    const head = this.#heads.findLast(({ change }) => change <= state.change);
    if (!head || this.#room < 0 || after < this.#from || after > head.change + MOST_INDEXED) return undefined;
    return (await hasWrite(session, state, head)) ? head : undefined;
  }

  #clear(from: number): void {
    this.#byMark = new Map();
    this.#heads = [];
    this.#from = from;
  }
}

async function collect(pages: ReturnType<ReadMarks> | []): Promise<{ byMark: Map<string, number[]>; count: number }> {
  const byMark = new Map<string, number[]>();
  let count = 0;
  for await (const page of pages) {
    for (const [change, marks] of page) for (const mark of marks) getOrCreate(byMark, mark, () => []).push(change);
    count += page.length;
  }
  return { byMark, count };
}

function between(byMark: Map<string, number[]>, marks: string[], after: number, upTo: number): number[] {
  return marks.flatMap((mark) => {
    const numbers = byMark.get(mark) ?? [];
    return numbers.slice(numbers.findLastIndex((each) => each <= after) + 1).filter((each) => each <= upTo);
  });
}

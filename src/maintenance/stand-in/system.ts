import { EventEmitter } from "node:events";
import { getOrCreate } from "../../base/collections.ts";
import { type Json, toIso } from "../../base/json.ts";
import type { DocumentKind, Entry, Journal, StandInDocument } from "./journal.ts";
import { type Records, type Stored, TABLES, type Table } from "./records.ts";

/** The one logon that the stand-in knows. It guards nothing: it is there so that a wrong logon can be tried. */
export const LOGON = { systemId: "SIM", client: "100", user: "WALKDOWN", password: "stand-in" };

const FIRST_NUMBERS = { json: 5_000_001, reading: 70_001, notification: 10_000_001, idoc: 900_001 };

export interface Faults {
  isDown: boolean;
  /** Every so-manieth write takes effect, and its reply is lost. 0 loses none. */
  loseEvery: number;
  /** Whether OData honours repeatability headers, which a real system does only once it is set up to. */
  repeatability: boolean;
}

/** The state of the stand-in, which all of its faces share. Faults and locks last until it stops. */
export class StandInSystem extends EventEmitter<{ changed: [Partial<Records>] }> {
  readonly tables: { [Name in Table]: Map<string, Stored<Name>> } = {
    locations: new Map(),
    equipment: new Map(),
    points: new Map(),
    orders: new Map(),
  };
  readonly documents: StandInDocument[] = [];
  readonly faults: Faults = { isDown: false, loseEvery: 0, repeatability: true };
  /** Such as "orders 4000101". */
  readonly locks = new Set<string>();
  readonly counts = { repeats: 0, lostReplies: 0 };
  readonly #answers = new Map<string, Json>();
  readonly #byKind = new Map<DocumentKind | "json", StandInDocument[]>();
  readonly #lastNumbers = new Map<string, number>();
  #writes = 0;
  #lastChange = 0;

  constructor(private readonly journal: Journal) {
    super();
    for (const entry of journal.read()) this.#apply(entry);
  }

  commit(entry: Entry): void {
    this.journal.append(entry);
    this.#apply(entry);
    if (entry.records) this.emit("changed", entry.records);
  }

  /** Each change gets a later time than the one before, since ETags are made of it. */
  stamped(records: Partial<Records>): NonNullable<Entry["records"]> {
    return { ...records, at: toIso(Math.max(Date.now(), this.#lastChange + 1)) };
  }

  documentsOf(kind: DocumentKind | "json"): StandInDocument[] {
    return getOrCreate(this.#byKind, kind, () => []);
  }

  answerTo(key: string): Json | undefined {
    return this.#answers.get(key) ?? undefined;
  }

  /** The same, counted as a repeat that was dropped. */
  repeatOf(key: string): Json | undefined {
    const answer = this.answerTo(key);
    if (answer !== undefined) this.counts.repeats++;
    return answer;
  }

  /** As in SAP, a number that is drawn and not committed leaves a gap. */
  drawNumber(range: keyof typeof FIRST_NUMBERS): string {
    const number = (this.#lastNumbers.get(range) ?? FIRST_NUMBERS[range] - 1) + 1;
    this.#lastNumbers.set(range, number);
    return String(number);
  }

  /** A face asks this after each write, and cuts its connection if so. */
  losesReply(): boolean {
    const { loseEvery } = this.faults;
    const isLost = loseEvery > 0 && ++this.#writes % loseEvery === 0;
    if (isLost) this.counts.lostReplies++;
    return isLost;
  }

  #apply({ documents = [], answers = {}, records }: Entry): void {
    for (const document of documents) {
      const range = document.kind ?? "json";
      this.documents.push(document);
      this.documentsOf(range).push(document);
      if (range in FIRST_NUMBERS)
        this.#lastNumbers.set(range, Math.max(this.#lastNumbers.get(range) ?? 0, Number(document.document)));
    }
    for (const [key, answer] of Object.entries(answers)) this.#answers.set(key, answer);
    if (!records) return;
    this.#lastChange = Date.parse(records.at);
    for (const name of TABLES) {
      const table: Map<string, Stored<Table>> = this.tables[name];
      for (const record of records[name] ?? []) table.set(record.id, { ...record, changedAt: records.at });
    }
  }
}

import type { Json } from "../../base/json.ts";
import type { DocumentKind, StandInDocument } from "./journal.ts";
import { Refusal } from "./messages.ts";
import type { Stored, Table } from "./records.ts";
import type { StandInSystem } from "./system.ts";

/** The stand-in has no time zone, so only what is in the future everywhere counts as such. */
const FURTHEST_ZONE_MS = 14 * 3_600_000;

const LABELS = { locations: "Functional location", equipment: "Equipment", points: "Measuring point", orders: "Order" };

export type Reading = {
  point: string;
  date: string;
  time: string;
  value: number;
  unit: string;
  text: string;
  by: string;
};

export type Notification = {
  type: string;
  text: string;
  longText: string;
  priority: string;
  equipment: string;
  location: string;
  by: string;
};

export type Confirmation = {
  order: string;
  operation: string;
  hours: number;
  isFinal: boolean;
  date: string;
  text: string;
};

/** A unit of work: the rules of posting, on every route. Nothing of it is seen until `commit`. */
export class Posting {
  readonly #documents: StandInDocument[] = [];
  readonly #answers: Record<string, Json> = {};
  readonly #equipment: Stored<"equipment">[] = [];

  constructor(
    readonly system: StandInSystem,
    private readonly key = "",
  ) {}

  get isEmpty(): boolean {
    return this.#documents.length + this.#equipment.length === 0;
  }

  reading(path: string, reading: Reading): string {
    const point = this.#unlocked("points", reading.point);
    if (!Number.isFinite(reading.value)) throw new Refusal("notANumber", "The reading");
    if (reading.unit && reading.unit.toLowerCase() !== point.unit.toLowerCase())
      throw new Refusal("wrongUnit", point.id, point.unit, reading.unit);
    if (Date.parse(`${momentOf(reading)}Z`) > Date.now() + FURTHEST_ZONE_MS)
      throw new Refusal("inFuture", reading.date);
    if (point.isCounter) {
      const earlier = this.#posted<Reading>("reading")
        .filter((each) => each.point === point.id && momentOf(each) <= momentOf(reading))
        .reduce((most, { value }) => Math.max(most, value), 0);
      if (reading.value < earlier) throw new Refusal("counterRunsBack", String(reading.value), String(earlier));
    }
    return this.add("reading", this.system.drawNumber("reading"), path, reading);
  }

  /** The document that has this point and second, if there is one. */
  twinOf(reading: Reading): string | undefined {
    return this.system.documentsOf("reading").find(({ payload }) => {
      const other = payload as Reading;
      return other.point === reading.point && momentOf(other) === momentOf(reading);
    })?.document;
  }

  checkNotification({ type, text, equipment, location }: Notification): void {
    if (!type) throw new Refusal("missing", "a notification type");
    if (!text) throw new Refusal("missing", "a short text");
    if (equipment) this.#unlocked("equipment", equipment);
    else if (location) this.#unlocked("locations", location);
  }

  notification(path: string, notification: Notification): string {
    this.checkNotification(notification);
    return this.add("notification", this.system.drawNumber("notification"), path, notification);
  }

  /** Gives the operation's confirmation number and a counter, as "400010101/2". */
  confirmation(path: string, confirmation: Confirmation): string {
    const { id, status, operations } = this.#unlocked("orders", confirmation.order);
    if (status !== "REL")
      throw new Refusal("orderNotOpen", id, status === "TECO" ? "technically completed" : "not released");
    const position = operations.findIndex((each) => each.id === confirmation.operation) + 1;
    if (position === 0) throw new Refusal("noSuchObject", `Operation ${confirmation.operation} of order ${id}`);
    if (!Number.isFinite(confirmation.hours)) throw new Refusal("notANumber", "The work");
    if (confirmation.hours < 0) throw new Refusal("negativeWork");
    const earlier = this.#posted<Confirmation>("confirmation").filter(
      ({ order, operation }) => order === id && operation === confirmation.operation,
    );
    const number = Number(id.slice(-8)) * 100 + position;
    return this.add("confirmation", `${number}/${earlier.length + 1}`, path, confirmation);
  }

  changeEquipment(id: string, changes: Partial<Stored<"equipment">>): void {
    const changed = this.#equipment.findLast((each) => each.id === id);
    this.#equipment.push({ ...this.#unlocked("equipment", id), ...changed, ...changes });
  }

  add(kind: DocumentKind | undefined, document: string, path: string, payload: Json): string {
    this.#documents.push({ document, kind, key: this.key, path, receivedAt: new Date().toISOString(), payload });
    return document;
  }

  /** Stored with the documents, so that a repeat is known exactly when its first try took effect. */
  remember(key: string, answer: Json): void {
    this.#answers[key] = answer;
  }

  commit(): void {
    const { system } = this;
    const records = this.#equipment.length > 0 && { records: system.stamped({ equipment: this.#equipment }) };
    system.commit({ documents: this.#documents, answers: this.#answers, ...records });
  }

  #posted<Payload extends Json>(kind: DocumentKind): Payload[] {
    const own = this.#documents.filter((each) => each.kind === kind);
    return [...this.system.documentsOf(kind), ...own].map(({ payload }) => payload as Payload);
  }

  #unlocked<Name extends Table>(table: Name, id: string): Stored<Name> {
    const record = this.system.tables[table].get(id);
    if (!record) throw new Refusal("noSuchObject", `${LABELS[table]} ${id}`);
    if (!this.system.locks.has(`${table} ${id}`)) return record;
    throw table === "orders"
      ? new Refusal("orderLocked", id, "PLANNER")
      : new Refusal("objectLocked", `${LABELS[table]} ${id}`, "PLANNER");
  }
}

function momentOf({ date, time }: Reading): string {
  return `${date}T${time}`;
}

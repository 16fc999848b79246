import { decompress } from "./compression.ts";
import { atLeast, Damaged, LIMITS } from "./damage.ts";
import { type Element, parseXml } from "./deep-xml.ts";
import { forEachField, TAG } from "./fields.ts";

/** What a function did to a table that the request had given an id. Rows count from 1. */
export type TableEdit = { id: number } & (
  | { action: "insert" | "change"; position: number; row: Buffer }
  | { action: "delete"; position: number }
  | { action: "replace"; rows: Buffer[] }
);

interface OpenTable {
  rows: Buffer[];
  width: number;
  count: number;
  packed: Buffer[];
}

const ROW_EDITS: Record<number, "insert" | "change"> = { 4: "insert", 6: "insert", 7: "change" };
/** A row costs memory however narrow it is. */
const LEAST_ROW_COST = 64;
const PACKED_ROWS_HEADER = 8;

/** A request or a reply, taken apart as far as that is possible without knowing the function. */
export class Message {
  /** The outputs that a request asks for. */
  readonly wanted = new Set<string>();
  readonly values = new Map<string, Buffer>();
  readonly documents = new Map<string, Element>();
  readonly tables = new Map<string, Buffer[]>();
  readonly tableNames = new Map<number, string>();
  readonly edits: TableEdit[] = [];
  /** The first of each other tag. */
  readonly #fields = new Map<number, Buffer>();
  #room = LIMITS.message;
  #parts = 0;
  #name = "";
  #table: OpenTable | undefined;
  #xml: Buffer[] | undefined;
  #edit: Buffer | undefined;

  constructor(bytes: Buffer) {
    forEachField(bytes, (tag, value) => this.#take(tag, value));
    this.#closeTable();
    if (this.#xml) throw new Damaged("A parameter's XML is not closed.");
  }

  get functionName(): string | undefined {
    return this.text(TAG.function);
  }

  /** A logon and its refusal come before the code page is agreed, with one byte a character. */
  get isBeforeLogon(): boolean {
    return this.#fields.get(TAG.format)?.[3] === 1;
  }

  bytes(tag: number): Buffer | undefined {
    return this.#fields.get(tag);
  }

  text(tag: number): string | undefined {
    const value = this.#fields.get(tag);
    if (!value) return undefined;
    const isNarrow = value.length % 2 === 1 || (this.isBeforeLogon && !value.includes(0));
    return value.toString(isNarrow ? "latin1" : "utf16le").trimEnd();
  }

  #countPart(): void {
    if (++this.#parts > LIMITS.parts) throw new Damaged(`The message has more than ${LIMITS.parts} parts.`);
  }

  #take(tag: number, value: Buffer): void {
    this.#countPart();
    switch (tag) {
      case TAG.row:
      case TAG.shortenedRow:
        this.#takeRow(tag, value);
        break;
      case TAG.packedRows:
        this.#openTable().packed.push(value);
        break;
      case TAG.wanted:
        this.wanted.add(nameIn(value));
        break;
      case TAG.name:
        this.#name = nameIn(value);
        break;
      case TAG.value:
        this.values.set(this.#name, value);
        break;
      case TAG.table:
        this.#closeTable();
        this.#name = nameIn(value);
        this.tables.set(this.#name, this.#beginTable());
        break;
      case TAG.tableId:
        this.tableNames.set(atLeast(4, value, "A table's id").readUInt32BE(), this.#name);
        break;
      case TAG.tableSize:
        this.#takeSize(atLeast(8, value, "A table's size"));
        break;
      case TAG.tableReplaced:
      case TAG.rowDeleted:
      case TAG.rowEdited:
      case TAG.editedRow:
        this.#takeEdit(tag, value);
        break;
      case TAG.xmlBracket:
      case TAG.xml:
        this.#takeXml(tag, value);
        break;
      case TAG.fastSerializer:
        throw new Damaged("The message uses the fast serializer. Choose the classic one for the destination in SM59.");
      default:
        if (!this.#fields.has(tag)) this.#fields.set(tag, value);
    }
  }

  #takeXml(tag: number, value: Buffer): void {
    if (tag === TAG.xml) {
      if (!this.#xml) throw new Damaged("XML stands outside any parameter.");
      this.#xml.push(value);
    } else if (this.#xml) {
      const root = parseXml(Buffer.concat(this.#xml).toString(), () => this.#countPart());
      this.documents.set(root.name, root);
      this.#xml = undefined;
    } else this.#xml = [];
  }

  #takeEdit(tag: number, value: Buffer): void {
    this.#closeTable();
    const head = atLeast(12, (tag === TAG.editedRow ? this.#edit : value) ?? Buffer.of(), "A table's edit");
    const [action, id, position] = [ROW_EDITS[head.readUInt32BE(0)], head.readUInt32BE(4), head.readUInt32BE(8)];
    this.#edit = tag === TAG.rowEdited ? value : undefined;
    if (tag === TAG.tableReplaced) this.edits.push({ id, action: "replace", rows: this.#beginTable() });
    else if (tag === TAG.rowDeleted) this.edits.push({ id, action: "delete", position });
    else if (!action) throw new Damaged(`A table is edited in an unknown way, number ${head.readUInt32BE(0)}.`);
    else if (tag === TAG.editedRow) this.edits.push({ id, action, position, row: value });
  }

  #beginTable(): Buffer[] {
    this.#table = { rows: [], width: 0, count: 0, packed: [] };
    return this.#table.rows;
  }

  #openTable(): OpenTable {
    if (!this.#table) throw new Damaged("Rows stand outside any table.");
    return this.#table;
  }

  #takeSize(value: Buffer): void {
    const [width, count] = [value.readUInt32BE(0), value.readUInt32BE(4)];
    this.#room -= Math.max(width, LEAST_ROW_COST) * count;
    if (this.#room < 0) throw new Damaged(`The tables would unpack to more than ${LIMITS.message} bytes.`);
    Object.assign(this.#openTable(), { width, count });
  }

  /** A shortened row goes on with its last byte. */
  #takeRow(tag: number, value: Buffer): void {
    const { rows, width, count } = this.#openTable();
    if (rows.length === count) throw new Damaged(`A table has more than the ${count} rows that it announces.`);
    if (tag === TAG.row || value.length >= width) rows.push(value);
    else rows.push(Buffer.concat([value, Buffer.alloc(width - value.length, value.at(-1))]));
  }

  #closeTable(): void {
    if (!this.#table) return;
    const { rows, width, count, packed } = this.#table;
    this.#table = undefined;
    if (packed.length > 0 && count > 0) {
      const plain = decompress(Buffer.concat(packed).subarray(PACKED_ROWS_HEADER), width * count);
      const step = plain.length / count;
      if (!Number.isInteger(step)) throw new Damaged(`${plain.length} unpacked bytes do not make ${count} rows.`);
      for (let row = 0; row < count; row++) rows.push(plain.subarray(row * step, (row + 1) * step));
    }
    if (rows.length !== count) throw new Damaged(`A table has ${rows.length} rows, and announces ${count}.`);
  }
}

function nameIn(value: Buffer): string {
  return value.toString("utf16le").trimEnd();
}

/** SAP does not send back a table that it was given, only what has changed in it. This makes the reply's whole. */
export function completeTables(reply: Message, request: Message): void {
  for (const [name, rows] of request.tables) if (!reply.tables.has(name)) reply.tables.set(name, rows);
  for (const edit of reply.edits) {
    const name = request.tableNames.get(edit.id) ?? "";
    const rows = reply.tables.get(name);
    if (!rows) throw new Damaged(`The reply edits table number ${edit.id}, which was not sent.`);
    if (edit.action === "replace") reply.tables.set(name, edit.rows);
    else if (edit.position < 1 || edit.position > rows.length + (edit.action === "insert" ? 1 : 0))
      throw new Damaged(`The reply edits row ${edit.position} of ${name}, which has ${rows.length}.`);
    else if (edit.action === "delete") rows.splice(edit.position - 1, 1);
    else rows.splice(edit.position - 1, edit.action === "change" ? 1 : 0, edit.row);
  }
}

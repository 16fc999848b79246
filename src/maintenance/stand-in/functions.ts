import {
  type AbapRecord,
  type AbapValue,
  addLeadingZeros,
  type FunctionDescription,
  removeLeadingZeros,
} from "../../sap/abap/index.ts";
import { AbapException } from "../../sap/errors.ts";
import { IDOC_INBOUND_ASYNCHRONOUS, idocsFromTables } from "../../sap/idoc/index.ts";
import { DESCRIPTIONS } from "./descriptions.ts";
import { receiveIdoc } from "./idoc-face.ts";
import { type Reason, Refusal } from "./messages.ts";
import { type Notification, Posting } from "./posting.ts";
import type { StandInSystem } from "./system.ts";

/** One ABAP context. What is posted in it and not committed is gone when it ends. */
export class Context {
  posting: Posting;
  /** Notifications that are created and not saved, by their temporary numbers. */
  readonly drafts = new Map<string, Notification>();
  /** Set by a commit that had an effect. */
  hasWritten = false;
  #unit: string | undefined;

  constructor(readonly system: StandInSystem) {
    this.posting = new Posting(system);
  }

  /** In a transactional unit, only the unit's end commits. */
  joinUnit(id: string): void {
    if (this.#unit === id) return;
    this.#unit = id;
    this.rollback();
  }

  commit(): void {
    if (this.#unit !== undefined) return;
    this.hasWritten ||= !this.posting.isEmpty;
    if (!this.posting.isEmpty) this.posting.commit();
    this.rollback();
  }

  rollback(): void {
    this.posting = new Posting(this.system, this.#unit);
    this.drafts.clear();
  }
}

export interface StandInFunction {
  description: FunctionDescription;
  run(input: AbapRecord, context: Context): AbapRecord;
}

const READING_EXCEPTIONS: Partial<Record<Reason, string>> = {
  noSuchObject: "POINT_NOT_FOUND",
  objectLocked: "POINT_LOCKED",
  inFuture: "TIMESTAMP_IN_FUTURE",
  wrongUnit: "UNIT_UNFIT",
  notANumber: "VALUE_NOT_FLTP",
};

const text = (value: AbapValue | undefined): string => String(value ?? "");
const rows = (value: AbapValue | undefined): AbapRecord[] => (value ?? []) as AbapRecord[];
const now = (): string => new Date().toISOString();

/** As in SAP, a number is found only with all of its leading zeros. */
function keyOf(value: AbapValue | undefined, length: number, what: string): string {
  const key = text(value);
  if (key !== addLeadingZeros(key, length)) throw new Refusal("noSuchObject", `${what} ${key}`);
  return removeLeadingZeros(key);
}

function orElse<T>(work: () => T, refused: (refusal: Refusal) => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return refused(error);
    throw error;
  }
}

function bapiret({ abapMessage: message }: Refusal): AbapRecord {
  const variables = Object.fromEntries(message.variables.map((value, index) => [`MESSAGE_V${index + 1}`, value]));
  return { TYPE: message.type, ID: message.class, NUMBER: message.number, MESSAGE: message.text, ...variables };
}

function postReading(input: AbapRecord, context: Context): AbapRecord {
  const time = text(input.READING_TIME ?? now().slice(11, 19));
  const reading = {
    point: keyOf(input.MEASUREMENT_POINT, 12, "Measuring point"),
    date: text(input.READING_DATE ?? now().slice(0, 10)),
    time,
    value: /^-?\d+(\.\d+)?$/.test(text(input.RECORDED_VALUE)) ? Number(input.RECORDED_VALUE) : Number.NaN,
    unit: text(input.RECORDED_UNIT),
    text: text(input.SHORT_TEXT),
    by: text(input.READER),
  };
  const twin = input.CHECK_CUSTOM_DUPREC === "X" ? context.posting.twinOf(reading) : undefined;
  if (twin) {
    context.system.counts.repeats++;
    return { MEASUREMENT_DOCUMENT: addLeadingZeros(twin, 20), CUSTOM_DUPREC_OCCURED: "X" };
  }
  const document = context.posting.reading(DESCRIPTIONS.reading.name, reading);
  if (input.COMMIT_WORK === "X") context.commit();
  return { MEASUREMENT_DOCUMENT: addLeadingZeros(document, 20) };
}

function createNotification(input: AbapRecord, { posting, drafts }: Context): AbapRecord {
  const header = (input.NOTIFHEADER ?? {}) as AbapRecord;
  const lines = rows(input.LONGTEXTS).map(
    ({ FORMAT_COL, TEXT_LINE }) => `${FORMAT_COL === "=" ? "" : "\n"}${text(TEXT_LINE)}`,
  );
  const notification = {
    type: text(input.NOTIF_TYPE),
    text: text(header.SHORT_TEXT),
    longText: lines.join("").replace(/^\n/, ""),
    priority: text(header.PRIORITY),
    equipment: keyOf(header.EQUIPMENT, 18, "Equipment"),
    location: text(header.FUNCT_LOC),
    by: text(header.REPORTEDBY),
  };
  posting.checkNotification(notification);
  const number = `%${String(drafts.size + 1).padStart(11, "0")}`;
  drafts.set(number, notification);
  return { NOTIFHEADER_EXPORT: { ...header, NOTIF_NO: number, NOTIF_TYPE: notification.type } };
}

function saveNotification({ NUMBER }: AbapRecord, { posting, drafts }: Context): AbapRecord {
  const draft = drafts.get(text(NUMBER));
  if (!draft) throw new Refusal("noSuchObject", `Notification ${text(NUMBER)}`);
  const number = posting.notification(DESCRIPTIONS.createNotification.name, draft);
  drafts.delete(text(NUMBER));
  return { NOTIFHEADER: { NOTIF_NO: addLeadingZeros(number, 12), NOTIF_TYPE: draft.type, SHORT_TEXT: draft.text } };
}

function confirm(ticket: AbapRecord, { posting }: Context): AbapRecord {
  const document = posting.confirmation(DESCRIPTIONS.confirmation.name, {
    order: keyOf(ticket.ORDERID, 12, "Order"),
    operation: text(ticket.OPERATION),
    hours: Number(ticket.ACT_WORK ?? 0) / (ticket.UN_WORK === "MIN" ? 60 : 1),
    isFinal: ticket.FIN_CONF === "X",
    date: text(ticket.POSTG_DATE ?? now().slice(0, 10)),
    text: text(ticket.CONF_TEXT),
  });
  const [CONF_NO, CONF_CNT] = document.split("/");
  return { TYPE: "I", MESSAGE_ID: "ZSTANDIN", MESSAGE_NUMBER: "100", MESSAGE: "Confirmation saved", CONF_NO, CONF_CNT };
}

function refusedTicket(refusal: Refusal): AbapRecord {
  const { ID, NUMBER, ...rest } = bapiret(refusal);
  return { ...rest, MESSAGE_ID: ID, MESSAGE_NUMBER: NUMBER, FLG_LOCKED: refusal.reason === "orderLocked" ? "X" : "" };
}

function readEquipment({ EQUIPMENT }: AbapRecord, { system }: Context): AbapRecord {
  const id = keyOf(EQUIPMENT, 18, "Equipment");
  const found = system.tables.equipment.get(id);
  if (!found) throw new Refusal("noSuchObject", `Equipment ${id}`);
  const { type, manufacturer, serial, model, name } = found;
  return {
    DATA_GENERAL_EXP: { OBJECTTYPE: type, MANFACTURE: manufacturer, MANSERNO: serial, MANMODEL: model, DESCRIPT: name },
  };
}

/** A BAPI reports a refusal in its RETURN, which is a table or a structure. */
function bapi(description: FunctionDescription, run: StandInFunction["run"]): StandInFunction {
  const isTable = description.parameters.some(({ name, direction }) => name === "RETURN" && direction === "tables");
  const refused = (refusal: Refusal): AbapRecord => ({ RETURN: isTable ? [bapiret(refusal)] : bapiret(refusal) });
  return { description, run: (input, context) => orElse(() => run(input, context), refused) };
}

/** For a function that has nothing to say. */
function silent(
  description: FunctionDescription,
  work: (context: Context, input: AbapRecord) => void,
): StandInFunction {
  return {
    description,
    run(input, context) {
      work(context, input);
      return {};
    },
  };
}

function raise({ reason, abapMessage }: Refusal): never {
  throw new AbapException(READING_EXCEPTIONS[reason] ?? "VALUE_UNFIT", abapMessage);
}

/** The same over classic RFC and SOAP-RFC. */
export const FUNCTIONS: StandInFunction[] = [
  {
    description: DESCRIPTIONS.echo,
    run: ({ REQUTEXT }) => ({ ECHOTEXT: text(REQUTEXT), RESPTEXT: "Walkdown's stand-in. This is not SAP." }),
  },
  silent(DESCRIPTIONS.commit, (context) => context.commit()),
  silent(DESCRIPTIONS.rollback, (context) => context.rollback()),
  bapi(DESCRIPTIONS.equipment, readEquipment),
  bapi(DESCRIPTIONS.createNotification, createNotification),
  bapi(DESCRIPTIONS.saveNotification, saveNotification),
  bapi(DESCRIPTIONS.confirmation, ({ TIMETICKETS }, context) => ({
    DETAIL_RETURN: rows(TIMETICKETS).map((ticket) => orElse(() => confirm(ticket, context), refusedTicket)),
  })),
  { description: DESCRIPTIONS.reading, run: (input, context) => orElse(() => postReading(input, context), raise) },
  silent(IDOC_INBOUND_ASYNCHRONOUS, (context, tables) => {
    for (const idoc of idocsFromTables(tables)) receiveIdoc(context.posting, IDOC_INBOUND_ASYNCHRONOUS.name, idoc);
    context.commit();
  }),
];

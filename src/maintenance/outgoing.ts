import type { LinkedSnapshot, ObjectSnapshot, TriggerPayload } from "../exchange/triggers.ts";

const TEXT_LINE = /.{1,132}|^$/gs;

/** When and by whom it was entered, which may be long before it is sent. */
interface Entered {
  at: string;
  by: string;
}

export interface OutgoingReading extends Entered {
  point: string;
  value: number;
  isCounter: boolean;
  unit: string;
  text: string;
}

export interface OutgoingConfirmation extends Entered {
  order: string;
  operation: string;
  subOperation: string;
  work: number;
  /** Minutes where SAP's one decimal cannot hold the hours. */
  unit: "H" | "MIN";
}

export interface OutgoingFault extends Entered {
  text: string;
  details: string;
  /** The details as a long text of SAP, where "*" begins a paragraph and "=" continues a line. */
  lines: { format: string; text: string }[];
  urgent: boolean;
  asset: string;
  isEquipment: boolean;
}

export function readingForSap(payload: TriggerPayload): OutgoingReading {
  const { POINT, HANDED_IN, IS_COUNTER, IS_CORRECTION, UNIT = "" } = payload.object.values;
  return {
    ...entered(payload),
    point: String(POINT),
    value: Number(HANDED_IN),
    isCounter: IS_COUNTER === true,
    unit: String(UNIT),
    text: `${IS_CORRECTION ? "Correction, order" : "Order"} ${linked(payload.object, "PACKAGE").values.ORDER}`,
  };
}

export function confirmationForSap(payload: TriggerPayload): OutgoingConfirmation {
  const { STEP, DIFFERENCE } = payload.object.values;
  const [operation = "", subOperation = ""] = String(STEP).split("/");
  const hours = Number(DIFFERENCE);
  const fits = Number(hours.toFixed(1)) === hours;
  return {
    ...entered(payload),
    order: String(linked(payload.object, "PACKAGE").values.ORDER),
    operation,
    subOperation,
    work: fits ? hours : Number((hours * 60).toFixed(1)),
    unit: fits ? "H" : "MIN",
  };
}

export function faultForSap(payload: TriggerPayload): OutgoingFault {
  const { TEXT = "", DETAILS = "", URGENT } = payload.object.values;
  const asset = linked(payload.object, "ASSET");
  const paragraphs = DETAILS === "" ? [] : String(DETAILS).split(/\r?\n/);
  return {
    ...entered(payload),
    text: String(TEXT),
    details: String(DETAILS),
    lines: paragraphs.flatMap((paragraph) =>
      (paragraph.match(TEXT_LINE) ?? []).map((text, index) => ({ format: index === 0 ? "*" : "=", text })),
    ),
    urgent: URGENT === true,
    asset: String(asset.values.CODE),
    isEquipment: asset.class === "Equipment",
  };
}

function entered({ object: { values }, at, by }: TriggerPayload): Entered {
  return { at: String(values.VALUE_AT ?? at), by: String(values.VALUE_BY ?? by) };
}

function linked(object: LinkedSnapshot, link: string): ObjectSnapshot {
  const target = object.links[link];
  if (!target) throw new Error(`"${object.title}" has no ${link}.`);
  return target;
}

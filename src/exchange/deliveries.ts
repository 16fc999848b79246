import type { Status } from "../api/hub.ts";
import type { Delivery } from "../content/objects.ts";
import type { SubjectNews } from "../hub/messages.ts";
import type { ContentWriter } from "../repository/writer.ts";

const STATES: Record<Status, Delivery["state"]> = {
  QUEUE: "waiting",
  PEND: "waiting",
  READY: "waiting",
  COPY: "waiting",
  OBS: "waiting",
  SUCC: "delivered",
  ERROR: "failed",
  ACK: "dismissed",
};

/** The classes of Walkdown's own log messages, whose texts are for an operator. */
const TECHNICAL = /^(APP|FILE|HTTP|HUB|IDOC|IMPORT|ODATA|RFC|SMTP)\//;
const OUTCOME_UNKNOWN = "HUB/003";

export function failureOf(cause: string | null): Delivery["failure"] {
  if (cause === OUTCOME_UNKNOWN) return "inDoubt";
  return cause === null || TECHNICAL.test(cause) ? undefined : "refused";
}

/** Writes each message's state onto the object that it is about, from where it syncs to devices like any change. */
export async function recordDeliveries(writer: ContentWriter, news: readonly SubjectNews[]): Promise<void> {
  await writer.objects.load(news.map(({ subject }) => subject));
  for (const { id, delivery: name, subject, status, reference, cause, error } of news) {
    await writer.setDelivery(subject, name, {
      state: STATES[status],
      message: id,
      at: new Date().toISOString(),
      reference: reference ?? undefined,
      reason: error ?? undefined,
      failure: status === "ERROR" || status === "ACK" ? failureOf(cause) : undefined,
    });
  }
}

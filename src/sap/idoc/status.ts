import { own } from "../../base/collections.ts";

export interface IdocStatus {
  code: string;
  direction: "outbound" | "inbound";
  /** `failed` waits for a person, and can still become `done`. `abandoned` is final. */
  outcome: "pending" | "done" | "failed" | "abandoned";
  text: string;
}

const STATUSES: Record<string, [IdocStatus["outcome"], string]> = {
  "01": ["pending", "Created"],
  "02": ["failed", "Could not be handed to the port"],
  "03": ["pending", "Handed to the port"],
  "12": ["pending", "Dispatched"],
  "26": ["failed", "Syntax error"],
  "29": ["failed", "Error in the ALE service"],
  "30": ["pending", "Ready for dispatch"],
  "31": ["abandoned", "Abandoned"],
  "39": ["pending", "Arrived in the target system"],
  "40": ["abandoned", "Not posted in the target system"],
  "41": ["done", "Posted in the target system"],
  "50": ["pending", "Added"],
  "51": ["failed", "Not posted"],
  "52": ["failed", "Posted in part"],
  "53": ["done", "Posted"],
  "56": ["failed", "Added with errors"],
  "60": ["failed", "Syntax error"],
  "62": ["pending", "With the application"],
  "63": ["failed", "Could not be handed to the application"],
  "64": ["pending", "Ready for the application"],
  "65": ["failed", "Error in the ALE service"],
  "66": ["pending", "Waiting for a predecessor"],
  "68": ["abandoned", "Abandoned"],
  "69": ["pending", "Edited"],
  "70": ["pending", "Original of an edited IDoc"],
  "75": ["pending", "Queued"],
};

export const STATUS_TEXTS = Object.fromEntries(Object.entries(STATUSES).map(([code, [, text]]) => [code, text]));

/** A code that is not known here decides nothing. */
export function idocStatus(status: string): IdocStatus {
  const code = status.padStart(2, "0");
  const [outcome, text] = own(STATUSES, code) ?? ["pending", `Status ${code}`];
  return { code, direction: code < "50" ? "outbound" : "inbound", outcome, text };
}

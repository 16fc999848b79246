import type { AbapMessage } from "../../sap/errors.ts";

/** The two about locks have the numbers that SAP is known for, so that restart groups can be tried. The rest are ours. */
const MESSAGES = {
  objectLocked: ["MC", "601", "&1 is locked by user &2"],
  orderLocked: ["CO", "469", "Order &1 is being processed by user &2"],
  noSuchObject: ["ZSTANDIN", "001", "&1 does not exist"],
  orderNotOpen: ["ZSTANDIN", "002", "Order &1 is &2, and takes no confirmation"],
  counterRunsBack: ["ZSTANDIN", "003", "Counter reading &1 is below the previous reading, &2"],
  inFuture: ["ZSTANDIN", "004", "The reading is dated &1, which is in the future"],
  wrongUnit: ["ZSTANDIN", "005", "Measuring point &1 is read in &2, not in &3"],
  notANumber: ["ZSTANDIN", "006", "&1 is not a number"],
  missing: ["ZSTANDIN", "007", "Enter &1"],
  negativeWork: ["ZSTANDIN", "008", "Work cannot be negative. Cancel the earlier confirmation instead"],
} as const;

export type Reason = keyof typeof MESSAGES;

/** A posting that the stand-in turns down. Each face words it as its protocol does. */
export class Refusal extends Error {
  readonly abapMessage: AbapMessage;

  constructor(
    readonly reason: Reason,
    ...variables: string[]
  ) {
    const [messageClass, number, pattern] = MESSAGES[reason];
    const text = pattern.replace(/&(\d)/g, (_, place: string) => variables[Number(place) - 1] ?? "");
    super(text);
    this.abapMessage = {
      type: "E",
      class: messageClass,
      number,
      variables: variables.map((each) => each.slice(0, 50)),
      text,
    };
  }
}

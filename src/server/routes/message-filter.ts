import { z } from "zod";
import { STATUSES } from "../../api/hub.ts";
import { isDate, toUtc } from "../../model/calendar.ts";

/** Repeated, or separated by commas. */
function list<T extends z.ZodType>(item: T): z.ZodOptional<z.ZodType<z.output<T>[]>> {
  const split = (given: unknown): unknown =>
    [given].flat().flatMap((each) => (typeof each === "string" ? each.split(",").filter(Boolean) : each));
  return z.preprocess(split, z.array(item)).optional();
}

const moment = z
  .string()
  .refine(
    (text) => isDate(text) || toUtc(text) !== undefined,
    "Write a date, or a time with its zone as 2026-03-31T14:30:00Z.",
  )
  .optional();

export const filterShape = {
  interface: list(z.string()),
  status: list(z.enum(STATUSES)),
  from: moment,
  to: moment,
  text: z.string().optional().describe("Anywhere in the log."),
  cause: z.string().optional().describe('Class and number of the first error, as "HTTP/503".'),
  reference: z.string().optional().describe("The receiver's document number."),
  subject: z.string().optional().describe("The id of the object that the message is about."),
};

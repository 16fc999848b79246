import { z } from "zod";

const text = (length: number): z.ZodDefault<z.ZodString> => z.string().max(length).default("");
const key = (length: number): z.ZodString => z.string().min(1).max(length);
const number = z.string().regex(/^[1-9]\d{0,11}$/, "A number has up to 12 digits, and no leading zero.");
const day = z.iso.date().nullable().default(null);
const place = { equipment: text(18), location: text(30) };

const location = z.strictObject({ id: key(30), name: text(40), parent: text(30) });

const equipment = z.strictObject({
  id: key(18),
  name: text(40),
  type: text(10),
  location: text(30),
  parent: text(18),
  manufacturer: text(30),
  model: text(20),
  serial: text(30),
});

const point = z.strictObject({
  id: number,
  name: text(40),
  ...place,
  unit: text(3),
  isCounter: z.boolean().default(false),
  low: z.number().nullable().default(null),
  high: z.number().nullable().default(null),
});

const order = z.strictObject({
  id: number,
  name: text(40),
  type: z.string().max(4).default("PM01"),
  priority: text(1),
  ...place,
  workCenter: text(8),
  start: day,
  end: day,
  status: z.enum(["CRTD", "REL", "TECO"]).default("REL"),
  operations: z.array(z.strictObject({ id: key(4), name: text(40), hours: z.number().min(0).default(0) })).default([]),
});

/** The stand-in's master data. Keys are held as users see them, without leading zeros. */
export const recordsSchema = z.strictObject({
  locations: z.array(location).default([]),
  equipment: z.array(equipment).default([]),
  points: z.array(point).default([]),
  orders: z.array(order).default([]),
});

export type Records = z.output<typeof recordsSchema>;
export type Table = keyof Records;
export type Stored<Name extends Table> = Records[Name][number] & { changedAt: string };

export const TABLES = Object.keys(recordsSchema.shape) as Table[];

import { type Records, recordsSchema } from "./records.ts";

const DAY_MS = 86_400_000;

const LOCATIONS = [
  ["BM", "Birch Mill paper works"],
  ["BM-ST", "Stock preparation"],
  ["BM-ST-PU", "Pulper line"],
  ["BM-UT", "Utilities"],
  ["BM-UT-CW", "Cooling water"],
  ["BM-UT-CA", "Compressed air"],
] as const;

const EQUIPMENT = [
  ["10000101", "Cooling water pump 1", "PUMP", "BM-UT-CW", "", "Norrvik Pumps", "NP 150-315", "NP-88412"],
  ["10000102", "Motor of cooling water pump 1", "MOTOR", "BM-UT-CW", "10000101", "Halden Drives", "H 225", "HD-20931"],
  ["10000103", "Cooling water pump 2", "PUMP", "BM-UT-CW", "", "Norrvik Pumps", "NP 150-315", "NP-88413"],
  ["10000201", "Air compressor 1", "COMPRESSOR", "BM-UT-CA", "", "Aerlund", "AS 55", "AE-5507"],
  ["10000301", "Pulper drive", "GEARBOX", "BM-ST-PU", "", "Tessin Gears", "TG 400", "TG-1174"],
] as const;

const POINTS = [
  { id: "501", name: "Discharge pressure", equipment: "10000101", unit: "bar", low: 3.5, high: 5 },
  { id: "502", name: "Bearing temperature", equipment: "10000101", unit: "°C", high: 80 },
  { id: "503", name: "Running hours", equipment: "10000101", unit: "h", isCounter: true },
  { id: "511", name: "Discharge pressure", equipment: "10000103", unit: "bar", low: 3.5, high: 5 },
  { id: "521", name: "Running hours", equipment: "10000201", unit: "h", isCounter: true },
  { id: "522", name: "Outlet temperature", equipment: "10000201", unit: "°C", high: 95 },
  { id: "531", name: "Header pressure", location: "BM-UT-CA", unit: "bar", low: 6, high: 8 },
];

const ORDERS = [
  {
    id: "4000101",
    name: "Monthly round, cooling water pump 1",
    type: "PM02",
    priority: "3",
    equipment: "10000101",
    location: "BM-UT-CW",
    operations: [
      { id: "0010", name: "Check seal and coupling", hours: 0.5 },
      { id: "0020", name: "Grease the bearings", hours: 1 },
    ],
  },
  {
    id: "4000102",
    name: "Change compressor oil and filter",
    type: "PM02",
    priority: "2",
    equipment: "10000201",
    location: "BM-UT-CA",
    operations: [
      { id: "0010", name: "Isolate and vent", hours: 0.5 },
      { id: "0020", name: "Change oil and filter", hours: 2 },
      { id: "0030", name: "Test run", hours: 0.5 },
    ],
  },
  {
    id: "4000103",
    name: "Search the air main for leaks",
    priority: "3",
    location: "BM-UT-CA",
    operations: [{ id: "0010", name: "Walk the main with a detector", hours: 3 }],
  },
];

/** An invented paper mill, whose orders fall due in the coming days. */
export function seedRecords(now: number): Records {
  const dayIn = (days: number): string => new Date(now + days * DAY_MS).toISOString().slice(0, 10);
  return recordsSchema.parse({
    locations: LOCATIONS.map(([id, name]) => ({ id, name, parent: id.split("-").slice(0, -1).join("-") })),
    equipment: EQUIPMENT.map(([id, name, type, location, parent, manufacturer, model, serial]) => ({
      ...{ id, name, type, location, parent },
      ...{ manufacturer, model, serial },
    })),
    points: POINTS,
    orders: ORDERS.map((order, index) => ({
      ...order,
      workCenter: "MECH",
      start: dayIn(0),
      end: dayIn(2 + 3 * index),
    })),
  });
}

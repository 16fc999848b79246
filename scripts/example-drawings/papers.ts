import { type Area, Sheet } from "./sheet.ts";
import type { Spot } from "./spot.ts";

const FORM = "Round sheet";

function paper(title: string, ...lines: string[]): Sheet {
  const sheet = new Sheet(595, 842);
  sheet.text([56, 72], 22, title);
  for (const [index, line] of lines.entries()) sheet.text([56, 108 + 20 * index], 12, line);
  return sheet;
}

const service = paper(
  "Service sheet: high-lift pumps",
  "An invented document for the Walkdown example.",
  "Take running readings first, then isolate at the feeder.",
  "Measure vibration horizontally at the drive-end bearing, marked below.",
);
service.box([80, 252, 170, 110]);
service.box([250, 297, 70, 20]);
service.box([320, 232, 150, 150]);
service.box([305, 292, 30, 30], "0.8 0.1 0.1");

export const serviceSheet = [
  service,
  paper(
    "Limits",
    "Discharge pressure: 6.3 to 7.0 bar",
    "Bearing temperature: up to 80 degrees Celsius",
    "Vibration: up to 4.5 mm/s",
  ),
];

export const roundSheet = paper(`${FORM}: high-lift pump`, "An invented form for the Walkdown example.");

function field(name: string, property: string, area: Area, settings: Partial<Spot> = {}): Spot {
  const [left, top, width, height] = area;
  roundSheet.text([left, top - 7], 12, name);
  roundSheet.box(area);
  const shares = roundSheet.shares([left + 1, top + 1, width - 2, height - 2]);
  return { document: FORM, name, kind: "input", target: FORM, property, shares, ...settings };
}

const ofPump = { tag: "50-P-501", shape: "angular" };

export const roundSpots = [
  field("Serial number", "SERIAL", [56, 160, 230, 40], ofPump),
  field("In service", "IN_SERVICE", [309, 160, 230, 40], ofPump),
  field("Discharge pressure", "PRESSURE", [56, 240, 230, 40]),
  field("Seal is dry", "SEAL_DRY", [309, 240, 230, 40]),
  field("Remarks", "REMARKS", [56, 320, 483, 120]),
  field("Photo or recording", "RECORDING", [56, 480, 483, 160], { kind: "media" }),
  field("Walked on", "WALKED_ON", [56, 690, 180, 40]),
  field("Signature", "SIGNATURE", [259, 690, 280, 100], { kind: "signature" }),
];

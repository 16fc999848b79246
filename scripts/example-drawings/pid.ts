import { type Area, type Point, Sheet } from "./sheet.ts";
import type { Spot } from "./spot.ts";

const DOCUMENT = "P&ID 50-001";
const [SUCTION, DISCHARGE, MAIN] = [150, 850, 382];

export const pid = new Sheet(1190, 842);
export const pidSpots: Spot[] = [];

function mark(name: string, area: Area, settings: Partial<Spot>): void {
  pidSpots.push({ document: DOCUMENT, name, kind: "object", shares: pid.shares(area), ...settings });
}

function bubble(tag: string, [x, y]: Point, radius: number, settings: Partial<Spot> = {}): void {
  const reach = radius + 3;
  pid.circle([x, y], radius);
  mark(tag, [x - reach, y - reach, 2 * reach, 2 * reach], { tag, shape: "round", ...settings });
}

function instrument(letters: string, loop: number, [x, y]: Point, tapping: Point): void {
  pid.dashed([x, y], tapping);
  bubble(`50-${letters}-${loop}`, [x, y], 20, { layer: "Instruments" });
  pid.centred([x, y - 2], 10, letters);
  pid.centred([x, y + 10], 10, String(loop));
}

function valve(tag: string, [x, y]: Point): void {
  if (tag.includes("NRV")) {
    pid.polygon([x - 14, y - 10], [x + 14, y], [x - 14, y + 10]);
    pid.line(2, [x + 14, y - 11], [x + 14, y + 11]);
  } else {
    pid.polygon([x - 14, y - 10], [x + 14, y + 10], [x + 14, y - 10], [x - 14, y + 10]);
    pid.line(1.2, [x, y], [x, y - 16], [x - 7, y - 16], [x + 7, y - 16]);
  }
  pid.centred([x, y + 27], 10, tag);
  mark(tag, [x - 36, y - 22, 72, 55], { tag, shape: "angular", layer: "Valves" });
}

function pumpLine(loop: number, y: number): void {
  const tag = `50-P-${loop}`;
  pid.line(2, [SUCTION, y], [DISCHARGE, y]);
  valve(`50-HV-${loop}1`, [230, y]);
  pid.line(2, [400, y], [400, y - 72]);
  bubble(`50-M-${loop}`, [400, y - 72], 17);
  pid.text([394, y - 67], 14, "M");
  instrument("VT", loop, [315, y - 62], [385, y - 20]);
  instrument("TT", loop, [485, y - 62], [415, y - 20]);
  instrument("PT", loop, [575, y - 62], [575, y]);
  bubble(tag, [400, y], 30);
  pid.line(1.2, [385, y - 26], [430, y], [385, y + 26]);
  pid.centred([400, y + 48], 12, tag);
  const reading = { tag, kind: "input", shape: "angular", property: "PRESSURE_NOW", layer: "Instruments" };
  mark(`Pressure now, ${tag}`, [603, y - 73, 76, 22], reading);
  valve(`50-NRV-${loop}`, [660, y]);
  valve(`50-HV-${loop}2`, [770, y]);
}

function headers(): void {
  pid.line(3, [SUCTION, 150], [SUCTION, 615]);
  pid.line(3, [DISCHARGE, 150], [DISCHARGE, 615]);
  pid.line(3, [70, MAIN], [SUCTION, MAIN]);
  pid.line(3, [DISCHARGE, MAIN], [1085, MAIN]);
  bubble("AVW-50-CWL", [70, MAIN], 28, { kind: "link" });
  pid.text([58, MAIN + 4], 12, "CWL");
  pid.text([38, MAIN + 48], 10, "From clearwell");
  pid.polygon([1085, MAIN - 14], [1140, MAIN - 14], [1158, MAIN], [1140, MAIN + 14], [1085, MAIN + 14]);
  pid.text([1092, MAIN + 4], 10, "To supply");
  instrument("FT", 505, [970, MAIN + 73], [970, MAIN]);
  instrument("AIT", 506, [1045, MAIN + 73], [1045, MAIN]);
}

function surgeVessel(): void {
  const tag = "50-TK-540";
  pid.line(2, [920, MAIN], [920, 300]);
  pid.line(1.2, [920, 190], [920, 130], [1040, 130]);
  pid.polygon([890, 205], [905, 190], [935, 190], [950, 205], [950, 285], [935, 300], [905, 300], [890, 285]);
  pid.centred([922, 249], 10, tag);
  mark(tag, [884, 184, 72, 122], { tag, shape: "angular" });
  valve("50-PSV-540", [990, 130]);
}

function notes(): void {
  pid.text([50, 740], 12, "Notes");
  pid.text([50, 760], 11, "1. Three pumps on duty, one on standby.");
  pid.text([50, 782], 11, "2. Limits: see the service sheet, page 2.");
  mark("Limits", [44, 767, 230, 22], { kind: "link", target: "Service sheet", targetPage: 2 });
  pid.box([790, 722, 380, 60]);
  pid.box([790, 782, 380, 40]);
  pid.text([804, 746], 12, "Alder Vale Water Works");
  pid.text([804, 770], 18, "High-lift pumping");
  pid.text([804, 807], 11, `${DOCUMENT}. An invented drawing for the Walkdown example.`);
}

pid.box([20, 20, 1150, 802]);
headers();
for (const index of [0, 1, 2, 3]) pumpLine(501 + index, 150 + 155 * index);
surgeVessel();
notes();

// Draws the example plant's PDFs, and writes the tables of their hotspots from the same coordinates.
import { writeFileSync } from "node:fs";
import { roundSheet, roundSpots, serviceSheet } from "./papers.ts";
import { pid, pidSpots } from "./pid.ts";
import { pdfOf } from "./sheet.ts";
import type { Spot } from "./spot.ts";

const folder = new URL("../../examples/plant/import/", import.meta.url);
const spots = [...pidSpots, ...roundSpots];

function table(rows: Spot[], columns: Record<string, keyof Spot>): string {
  const quoted = (cell: unknown = ""): string => (String(cell).includes(",") ? `"${cell}"` : String(cell));
  const header = [...Object.keys(columns), "Left", "Top", "Width", "Height"];
  const lines = rows.map((spot) => [...Object.values(columns).map((key) => quoted(spot[key])), ...spot.shares]);
  return [header, ...lines].map((cells) => `${cells.join(",")}\n`).join("");
}

const common = { Document: "document", Name: "name", Kind: "kind", Property: "property" } as const;
const files = {
  "files/pid-50-001.pdf": pdfOf(pid),
  "files/round-sheet.pdf": pdfOf(roundSheet),
  "files/service-sheet.pdf": pdfOf(...serviceSheet),
  "17-tag-spots.csv": table(
    spots.filter(({ tag }) => tag),
    { ...common, Tag: "tag", Shape: "shape", Layer: "layer" },
  ),
  "18-document-spots.csv": table(
    spots.filter(({ tag }) => !tag),
    { ...common, Target: "target", "Target page": "targetPage" },
  ),
};
for (const [name, content] of Object.entries(files)) writeFileSync(new URL(name, folder), content);

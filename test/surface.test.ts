import { expect, test } from "vitest";
import { presentSurface, recordedSurface } from "../scripts/freeze/surface.ts";

// `npm run freeze` adds new names to the record, and never takes one away.
test("every recorded route, command, flag, export and problem code is still there", async () => {
  const [recorded, present] = [recordedSurface(), new Set(await presentSurface())];
  expect(new Set(recorded.map((line) => line.split(" ")[0]))).toEqual(new Set(["command", "route", "type", "value"]));
  expect(recorded.filter((line) => !present.has(line))).toEqual([]);
});

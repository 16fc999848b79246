import fc from "fast-check";
import { expect, test } from "vitest";
import { moved, nearest, onPage, resized } from "./hotspots-geometry.ts";

const number = fc.double({ min: -300, max: 300, noNaN: true });
const boxes = fc.record({ left: number, top: number, width: number, height: number }).map(onPage);

test("no drag takes a spot off its page or makes it vanish; moving keeps its size, and resizing its corner", () => {
  fc.assert(
    fc.property(boxes, number, number, (box, x, y) => {
      const [there, sized] = [moved(box, { x, y }), resized(box, { x, y })];
      for (const { left, top, width, height } of [there, sized]) {
        expect(Math.min(left, top, width - 0.1, height - 0.1)).toBeGreaterThanOrEqual(0);
        expect(Math.max(left + width, top + height)).toBeLessThan(100.001);
      }
      expect([there.width, there.height, sized.left, sized.top]).toEqual([box.width, box.height, box.left, box.top]);
    }),
    { seed: 1 },
  );
});

test("a tap takes the nearest spot within reach, and the smaller of two that it hits", () => {
  const area = { box: { left: 0, top: 0, width: 50, height: 50 } };
  const tag = { box: { left: 10, top: 10, width: 2, height: 2 } };
  const at = (x, y) => nearest([area, tag], { x, y }, { width: 1000, height: 500 }, 28);
  expect([at(11, 11), at(30, 30), at(52, 10), at(53, 10), at(10, 55)]).toEqual([tag, area, area, undefined, area]);
});

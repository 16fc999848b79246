import { expect, test } from "vitest";
import { ProgressBar, plain } from "./output.ts";

function drawn(isTTY) {
  const written = [];
  const bar = new ProgressBar({ isTTY, write: (text) => written.push(text) });
  for (const share of [0.5, 0.501]) bar.show("Reading", share);
  bar.clear();
  return written;
}

test("the progress bar draws on a terminal only, once per change, and leaves no trace", () => {
  expect(drawn(true)).toEqual([expect.stringMatching(/Reading +█{15}░{15} 50%$/), "\r\x1b[K"]);
  expect(drawn(false)).toEqual([]);
});

test("users' text cannot steer the terminal", () => expect(plain("a\x1b[2J\nb")).toBe("a [2J b"));

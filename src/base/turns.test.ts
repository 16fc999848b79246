import { expect, test } from "vitest";
import { gate } from "../../test/support/plant.ts";
import { Turns } from "./turns.ts";

test("turns go in order, one that does not come in time is not taken, and a failure frees its own", async () => {
  const [turns, held, ran] = [new Turns(1), gate(), []];
  const noting = (name) => async () => ran.push(name);
  const failing = turns.run(() => held.opened.then(() => Promise.reject(new Error("failed")))).catch(noting("failed"));
  const waiting = ["second", "third"].map((name) => turns.run(noting(name)));
  expect(await turns.runWithin(0, noting("impatient"))).toBeUndefined();
  expect(ran).toEqual([]);
  held.open();
  await Promise.all([failing, ...waiting]);
  await turns.runWithin(0, noting("later"));
  expect(ran.filter((name) => name !== "failed")).toEqual(["second", "third", "later"]);
});

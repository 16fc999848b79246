import { expect, test } from "vitest";
import { STATUSES } from "../api/hub.ts";
import { FINAL_STATUSES, possibleActions, transition } from "./status.ts";

test("what a person may do in each of the eight statuses", () => {
  const actions = Object.fromEntries(
    STATUSES.map((status) => [status, possibleActions({ id: 1, status, synchronous: 0 }).join(" ")]),
  );
  expect(actions).toEqual({
    ERROR: "restart acknowledge copy edit",
    READY: "restart cancel copy edit",
    COPY: "restart cancel copy edit",
    QUEUE: "cancel copy",
    PEND: "copy",
    SUCC: "copy",
    ACK: "copy",
    OBS: "copy",
  });
  expect(possibleActions({ id: 1, status: "ERROR", synchronous: 1 })).toEqual(["copy"]);
});

test("nothing leaves a final status", () => {
  expect(FINAL_STATUSES).toEqual(["ACK", "SUCC", "OBS"]);
  expect(() => transition({ id: 7, status: "SUCC" }, "fail")).toThrow("Message 7 cannot fail from SUCC.");
});

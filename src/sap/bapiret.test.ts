import { expect, test } from "vitest";
import { fromBapiret2, toBapiret2 } from "./bapiret.ts";

const MESSAGE = { type: "E", class: "M3", number: "097", variables: ["4711", "", "x"], text: "Locked" };

test("a message survives the way there and back, and SAP's empty row is no message", () => {
  expect(fromBapiret2([...toBapiret2(MESSAGE), { TYPE: "", MESSAGE: "" }, null])).toEqual([MESSAGE]);
});

test("a long text continues in further rows", () => {
  expect(toBapiret2({ ...MESSAGE, text: "x".repeat(500) }).map((row) => row.MESSAGE.length)).toEqual([220, 220, 60]);
});

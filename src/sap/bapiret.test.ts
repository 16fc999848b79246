import { expect, test } from "vitest";
import { fromBapiret2, toBapiret2 } from "./bapiret.ts";

const MESSAGE = { type: "E", class: "M3", number: "097", variables: ["4711", "", "x"], text: "Locked" };

test("a message survives the way there and back, and SAP's empty row is no message", () => {
  expect(fromBapiret2([...toBapiret2(MESSAGE), { TYPE: "", MESSAGE: "" }, null])).toEqual([MESSAGE]);
});

test("a long text continues in further rows", () => {
  expect(toBapiret2({ ...MESSAGE, text: "x".repeat(500) }).map((row) => row.MESSAGE.length)).toEqual([220, 220, 60]);
});

test("the older structures give the same class and number", () => {
  const rows = [
    { TYPE: "E", CODE: "M3097", MESSAGE: "Locked" },
    { type: "e", id: "M3", number: 97, message: "Locked" },
    { TYPE: "E", MESSAGE_ID: "M3", MESSAGE_NUMBER: "097", MESSAGE: "Locked" },
  ];
  expect(fromBapiret2(rows)).toEqual(rows.map(() => ({ ...MESSAGE, variables: [] })));
  expect(fromBapiret2({ TYPE: "W", CODE: "L 001" })).toMatchObject([{ class: "L", number: "001" }]);
});

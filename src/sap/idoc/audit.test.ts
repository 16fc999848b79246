import { expect, test } from "vitest";
import { segment } from "../../../test/support/idocs.ts";
import { ALEAUD01, auditIdoc, checkIdoc, idocStatus, readAudit, readIdocs, writeIdocFlat } from "./index.ts";

const said = (text, variables = []) => ({ type: "E", class: "IW", number: "428", variables, text });
const throughFlat = (entries) => {
  const idoc = auditIdoc({ SNDPRN: "WALKDOWN" }, entries);
  expect(checkIdoc(idoc, ALEAUD01)).toEqual([]);
  return readAudit(readIdocs(writeIdocFlat([idoc], ALEAUD01))[0]);
};

test("an audit carries statuses, messages and keys", () => {
  const entries = [
    { messageType: "EQUIPMENT_CHANGE", number: "7", status: "51", message: said("Order 4711 is locked", ["4711"]) },
    {
      messageType: "IORDER",
      number: "8",
      status: "53",
      receiverNumber: "12",
      objectType: "BUS2007",
      objectKey: "4711",
    },
  ];
  expect(throughFlat(entries)).toEqual(entries);
});

test("a long message travels in the variables, and shows where it ends early", () => {
  const textOf = (text) =>
    throughFlat([{ messageType: "A", number: "1", status: "51", message: said(text) }])[0].message.text;
  const long = `${"The pump is unknown here. ".repeat(6)}Check it.`;
  expect(textOf(long)).toBe(long);
  expect(textOf(long.repeat(3))).toMatch(/^The pump.{170,}\.\.\.$/);
});

test.each([
  ["Order & is locked by &", "Order 4711 is locked by ANN"],
  ["&2 holds order &1", "ANN holds order 4711"],
  [undefined, "4711 ANN"],
])("the variables go into SAP's text %s", (STATXT, text) => {
  const state = segment("E1STATE", { STATUS: "51", STATXT, STAPA1: "4711", STAPA2_LNG: "ANN" });
  expect(readAudit({ control: {}, segments: [segment("E1ADHDR", {}, state)] })[0].message.text).toBe(text);
});

test("a status says whose it is and whether it is final", () => {
  expect(
    ["3", "51", "53", "68", "99"].map(idocStatus).map(({ direction, outcome }) => `${direction} ${outcome}`),
  ).toEqual(["outbound pending", "inbound failed", "inbound done", "inbound abandoned", "inbound pending"]);
});

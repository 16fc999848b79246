import { inspect } from "node:util";
import { expect, test } from "vitest";
import { gate } from "../../../../test/support/plant.ts";
import { ECHO, testManager } from "../../../../test/support/rfc-client.ts";
import { failureOf } from "../../../../test/support/sap-http.ts";
import { dictionaryFunctions } from "../classic/dictionary-functions.ts";
import { signature } from "../classic/signatures.ts";
import { nodeRfcDriver } from "./driver.ts";

const TYPES = signature("Z_TYPES", { changing: { STAMP: { kind: "utclong" }, LONG: { kind: "int8" } } });
const ENDINGS = ["COMMIT", "ROLLBACK"].map((name) =>
  signature(`BAPI_TRANSACTION_${name}`, { import: { WAIT: { kind: "char", length: 1 } } }),
);
const DICTIONARY = dictionaryFunctions([ECHO, TYPES, ...ENDINGS]);

/** A client as node-rfc's documentation describes it. `answer` plays SAP, and `events` lists what it was asked. */
function supplied(answer, { open = async () => {}, resets = true } = {}) {
  const events = [];
  class Client {
    alive = true;
    connectionInfo = { sysId: "PRD", partnerRel: "758", isoLanguage: "DE", cpicConvId: "42" };
    resetServerContext = resets ? async () => events.push("reset") : undefined;
    constructor(parameters) {
      events.push(parameters);
    }
    open = open;
    close = async () => events.push("close");
    cancel = async () => events.push("cancel");
    async call(name, parameters) {
      const lookUp = DICTIONARY.find(({ description }) => description.name === name);
      if (lookUp) return lookUp.handler(parameters);
      events.push(name);
      return answer(parameters);
    }
  }
  const parameters = { snc_mode: 1, snc_partnername: "p:CN=PRD", passwd: "Sesame", pool_size: 1 };
  return { events, destination: testManager({ driver: nodeRfcDriver(Client) }).destination(parameters) };
}

test("it gets the options for SNC, and values go both ways in each side's own form", async () => {
  let sent;
  const { destination, events } = supplied((parameters) => {
    sent = parameters;
    const rows = [
      { POS: "0010", QUANTITY: "1.5", DUE: "20260228", AT: "235901" },
      { POS: "A1", QUANTITY: "0", DUE: "00000000", AT: "000000" },
    ];
    return { ...parameters, ECHO: "Hello", ITEMS: rows };
  });
  const item = { POS: "0010", QUANTITY: "1.500", DUE: "2026-02-28", AT: "23:59:01" };
  const output = await destination.call("Z_ECHO", {
    text: "Hello",
    DEEP: { DATA: "AP8=", ITEMS: [{ DUE: null }] },
    ITEMS: [item],
  });

  expect(events).toEqual([{ snc_mode: "1", snc_partnername: "p:CN=PRD", passwd: "Sesame" }, "Z_ECHO", "reset"]);
  expect(sent).toEqual({
    TEXT: "Hello",
    DEEP: { DATA: Buffer.from([0, 255]), ITEMS: [{ DUE: "00000000" }] },
    ITEMS: [{ ...item, DUE: "20260228", AT: "235901" }],
  });
  expect(output).toMatchObject({ ECHO: "Hello", COUNTER: 0, ITEMS: [item, { POS: "A1", DUE: null }] });
  expect(output).not.toHaveProperty("TEXT");
  expect(destination.attributes).toMatchObject({
    systemId: "PRD",
    release: "758",
    isoLanguage: "DE",
    conversationId: "42",
  });
});

test("time stamps and 8-byte numbers stay exact, or are refused", async () => {
  const { destination } = supplied((parameters) => parameters);
  for (const STAMP of ["2026-03-01T08:30:00.1234567Z", null]) {
    expect(await destination.call("Z_TYPES", { STAMP, LONG: "42" })).toEqual({ STAMP, LONG: "42" });
  }
  await expect(destination.call("Z_TYPES", { LONG: "9007199254740993" })).rejects.toThrow("more digits");
});

test.each([
  [
    { group: 1, key: "LOCKED", message: "Locked", abapMsgClass: "IM", abapMsgNumber: "416", abapMsgV2: "PUMP" },
    { name: "AbapException", key: "LOCKED", abapMessage: { class: "IM", number: "416", variables: ["", "PUMP"] } },
  ],
  [
    { group: 2, key: "ZERODIVIDE", message: "Dump" },
    { name: "SystemFailure", key: "ZERODIVIDE" },
  ],
  [
    { group: 4, message: "Connection reset" },
    { name: "CommunicationError", wasSent: true },
  ],
  [new TypeError("Odd"), { name: "CommunicationError", message: "Odd", wasSent: true }],
])("its error %j becomes a typed one", async (thrown, error) => {
  await expect(supplied(() => Promise.reject(thrown)).destination.call("Z_ECHO")).rejects.toMatchObject(error);
});

test("a failed logon does not quote the password", async () => {
  const open = () => Promise.reject({ group: 3, message: "Refused: PASSWD=Sesame" });
  const error = await failureOf(supplied(() => {}, { open }).destination.ping());
  expect([error.name, inspect(error)]).toEqual(["LogonError", expect.not.stringContaining("Sesame")]);
});

test("a client that has logged on again by itself gets no commit", async () => {
  const { destination, events } = supplied(() => Promise.reject({ group: 2, message: "Dump" }));
  const error = await failureOf(destination.transaction((transaction) => failureOf(transaction.call("Z_ECHO"))));
  expect([error.wasSent, events.slice(1)]).toEqual([false, ["Z_ECHO", "close"]]);
});

test("a call is cancelled in the client", async () => {
  const controller = new AbortController();
  const { destination, events } = supplied(() => {
    controller.abort();
    return gate().opened;
  });
  await expect(destination.call("Z_ECHO", {}, { signal: controller.signal })).rejects.toThrow("was cancelled");
  expect(events.slice(1)).toEqual(["Z_ECHO", "cancel", "close"]);
});

test("a client that cannot drop its context is used once", async () => {
  const { destination, events } = supplied(() => ({}), { resets: false });
  await destination.transaction((transaction) => transaction.call("Z_ECHO"));
  expect(events.slice(1)).toEqual(["Z_ECHO", "BAPI_TRANSACTION_COMMIT", "close"]);
});

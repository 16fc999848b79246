// Encoding and decoding 100,000 table rows, against JSON.stringify and JSON.parse of the same rows.
import { deepStrictEqual } from "node:assert";
import { writeRequest } from "../dist/sap/rfc/classic/calls.js";
import { Message } from "../dist/sap/rfc/classic/message.js";
import { readParameters } from "../dist/sap/rfc/classic/parameters.js";
import { char, INT4, numc, signature, structure } from "../dist/sap/rfc/classic/signatures.js";
import { median, timed, verdict } from "./support.ts";

const ROWS = 100_000;
const ROUNDS = 7;

/** An order's operation, with fields as wide as SAP has them. */
const LIST = signature("Z_OPERATIONS", {
  tables: {
    ROWS: structure("ZOPERATION", {
      ORDERID: char(12),
      ACTIVITY: char(4),
      DESCRIPTION: char(40),
      EQUIPMENT: char(18),
      FUNCLOC: char(30),
      PLANT: char(4),
      CONF_NO: numc(10),
      START_DATE: { kind: "date" },
      START_TIME: { kind: "time" },
      WORK: { kind: "packed", length: 7, decimals: 1 },
      PRICE: { kind: "packed", length: 13, decimals: 2 },
      PEOPLE: INT4,
    }),
  },
});

const rowOf = (n) => ({
  ORDERID: String(4_000_000 + n).padStart(12, "0"),
  ACTIVITY: `00${(n % 9) + 1}0`,
  DESCRIPTION: `Check bearing of pump ${n}`,
  EQUIPMENT: String(10_000_000 + n).padStart(18, "0"),
  FUNCLOC: `1000-A${n % 50}-P${n % 1000}`,
  PLANT: "1000",
  CONF_NO: String(n).padStart(10, "0"),
  START_DATE: new Date(Date.UTC(2026, 0, 1 + (n % 365))).toISOString().slice(0, 10),
  START_TIME: new Date((n % 86_400) * 1000).toISOString().slice(11, 19),
  WORK: ((n % 400) / 10).toFixed(1),
  PRICE: (n * 1.37).toFixed(2),
  PEOPLE: n % 5,
});

export async function rfc() {
  const text = JSON.stringify({ ROWS: Array.from({ length: ROWS }, (_, n) => rowOf(n)) });
  const values = JSON.parse(text);
  const bytes = writeRequest(LIST, values);
  const work = {
    encode: () => writeRequest(LIST, values),
    "JSON.stringify": () => JSON.stringify(values),
    decode: () => readParameters(LIST, "request", new Message(bytes)),
    "JSON.parse": () => JSON.parse(text),
  };
  deepStrictEqual(work.decode(), values);

  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    const times = [];
    for (const each of Object.values(work)) times.push(await timed(each));
    rounds.push(times);
  }
  const medians = Object.keys(work).map((_, index) => median(rounds.map((times) => times[index])));
  for (const [index, name] of Object.keys(work).entries()) console.log(`  ${name}: ${medians[index].toFixed(0)} ms`);
  const [encode, stringify, decode, parse] = medians;
  verdict("encoding / JSON.stringify", encode / stringify, { atMost: 3 });
  verdict("decoding / JSON.parse", decode / parse, { atMost: 3 });
}

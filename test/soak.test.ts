import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { CHECKS, check } from "../soak/check.ts";
import { soak } from "../soak/run.ts";

const LONG_MS = 1_200_000;
const SHORT_FORM = { seed: 1, devices: 20, values: 1500, resultEvery: 3, rounds: 1, timeout: 3 };

vi.setConfig({ testTimeout: LONG_MS });

describe("with every kind of fault", () => {
  let report;
  beforeAll(async () => {
    report = await soak(SHORT_FORM);
  }, LONG_MS);

  test("no value is lost, repeated or out of order", () => {
    expect(report.breaches, `The servers' logs are in ${report.logs}.`).toEqual({});
    expect(report.figures["values in the history"]).toBe(SHORT_FORM.values);
    expect(report.figures["repeats that the ERP dropped"]).toBeGreaterThan(0);
  });

  /** Swaps the first row with the next of its group. */
  function swapWithin(rows, field) {
    const next = rows.findIndex((row, index) => index > 0 && row[field] === rows[0][field]);
    [rows[0], rows[next]] = [rows[next], rows[0]];
  }
  const firstEntry = ({ devices }) => devices[0].ledger[0];
  const damages = {
    "every value is acknowledged, and stays so": [
      (evidence) => Object.assign(firstEntry(evidence), { isAcknowledged: false }),
      (evidence) => Object.assign(firstEntry(evidence), { wasAskedForAgain: true }),
      (evidence) => Object.assign(firstEntry(evidence), { refusal: { reason: "No." } }),
    ],
    "every value is in the history once": [
      ({ history }) => history.pop(),
      ({ history }) => history.push(history[0]),
      ({ history }) => history.push({ ...history[0], value: "nobody's" }),
    ],
    "each device's values are in the order of entry": [({ history }) => swapWithin(history, "device")],
    "the server holds the last value of each property": [
      ({ history, objects }) => delete objects[history[0].object][history[0].property],
    ],
    "every replica equals the server": [
      ({ devices, history }) => delete devices.at(-1).replica[history[0].object][history[0].property],
    ],
    "every unseen overwrite is a conflict": [({ conflicts }) => conflicts.pop()],
    "every result is booked once by the local step": [
      ({ bookings }) => bookings.pop(),
      ({ bookings }) => bookings.push(bookings[0]),
    ],
    "every result is at the ERP once": [({ postings }) => postings.pop(), ({ postings }) => postings.push(postings[0])],
    "each asset's results reached the ERP in order": [({ postings }) => swapWithin(postings, "object")],
    "every message succeeded, with the ERP's number": [
      ({ messages }) => Object.assign(messages[0], { status: "ERROR" }),
      ({ messages }) => Object.assign(messages[0], { reference: null }),
    ],
  };

  test.each(Object.keys(CHECKS))("one damaged record fails the check: %s", (name) => {
    for (const damage of damages[name]) {
      const evidence = structuredClone(report.evidence);
      damage(evidence);
      expect(Object.keys(check(evidence))).toContain(name);
    }
  });
});

test("the run fails when the ERP and the server forget what they have had, or a fault never takes effect", async () => {
  const faults = ["answer to a push's commit lost", "ERP loses replies"];
  // Too few devices for one of them to be offline.
  const { breaches } = await soak({ ...SHORT_FORM, devices: 2, values: 80, faults, sabotage: ["erp", "server"] });
  const repeated = expect.arrayContaining([expect.stringMatching(/is there \d+ times/)]);
  expect(breaches).toMatchObject({
    "every value is in the history once": repeated,
    "every result is at the ERP once": repeated,
    "every kind of fault took effect": expect.arrayContaining(["device offline with unsent values"]),
  });
});

test("the checker imports nothing of the product", () => {
  const source = ["check", "evidence"].map((name) => readFileSync(`soak/${name}.ts`, "utf8")).join("");
  expect([...source.matchAll(/ from "(.+)";/g)].map(([, name]) => name)).toEqual(["node:util", "pg"]);
});

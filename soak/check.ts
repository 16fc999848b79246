// The checker. It imports nothing of the product, and knows only what the guarantees promise.
import { isDeepStrictEqual } from "node:util";

/** Each gives a line for every breach that it finds in the evidence. */
export const CHECKS = {
  "every value is acknowledged, and stays so": ({ devices }) =>
    entriesOf(devices).flatMap(({ value, isAcknowledged, refusal, wasAskedForAgain }) => {
      if (!isAcknowledged) return `${value} was never acknowledged`;
      if (refusal) return `${value} was refused: ${refusal.reason}`;
      return wasAskedForAgain ? `${value} had to be sent again after its acknowledgement` : [];
    }),

  "every value is in the history once": ({ devices, history }) =>
    differences(entriesOf(devices).map(describe), history.map(describe)),

  "each device's values are in the order of entry": ({ devices, history }) =>
    disorder(entriesOf(devices), history, ({ device }) => device),

  "the server holds the last value of each property": ({ history, objects }) =>
    [...new Map(history.map((row) => [placeOf(row), row])).values()]
      .filter(({ object, property, value }) => objects[object]?.[property] !== value)
      .map((row) => `${placeOf(row)} is not ${row.value}`),

  "every replica equals the server": ({ devices, objects }) =>
    devices.filter(({ replica }) => !isDeepStrictEqual(replica, objects)).map(({ id }) => `device ${id} differs`),

  "every unseen overwrite is a conflict": ({ devices, history, conflicts }) => {
    const shownBefore = new Map(entriesOf(devices).map(({ value, shown }) => [value, shown]));
    const unseen = [...groups(history, placeOf).values()].flatMap((rows) =>
      rows.slice(1).flatMap(({ value, device }, index) => {
        const earlier = rows[index];
        return earlier.device === device || earlier.value === shownBefore.get(value)
          ? []
          : `${value} over ${earlier.value}`;
      }),
    );
    return differences(
      unseen,
      conflicts.map(({ standing, overwritten }) => `${standing} over ${overwritten}`),
    );
  },

  "every result is booked once by the local step": ({ devices, bookings }) =>
    differences(
      resultsOf(entriesOf(devices)).map(({ value }) => value),
      bookings,
    ),

  "every result is at the ERP once": ({ devices, postings }) =>
    differences(
      ...[resultsOf(entriesOf(devices)), postings].map((all) => all.map((each) => `${each.value} on ${each.object}`)),
    ),

  "each asset's results reached the ERP in order": ({ history, postings }) =>
    disorder(resultsOf(history), postings, ({ object }) => object),

  "every message succeeded, with the ERP's number": ({ messages, postings }) => [
    ...messages.filter(({ status }) => status !== "SUCC").map(({ id, status }) => `message ${id} is in ${status}`),
    ...differences(
      postings.map(({ document }) => `document ${document}`),
      messages.map(({ reference }) => `document ${reference}`),
    ),
  ],
};

/** The breaches by check. Empty when all is well. */
export function check(evidence) {
  const results = Object.entries(CHECKS).map(([name, find]) => [name, find(evidence)]);
  return Object.fromEntries(results.filter(([, breaches]) => breaches.length > 0));
}

const entriesOf = (devices) => devices.flatMap(({ id, ledger }) => ledger.map((entry) => ({ ...entry, device: id })));
const resultsOf = (rows) => rows.filter(({ property }) => property === "RESULT");
const placeOf = ({ object, property }) => `${property} of ${object}`;
const describe = (row) => `${row.value} in ${placeOf(row)} by ${row.device}`;

function groups(items, keyOf) {
  const byKey = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!byKey.has(key)) byKey.set(key, []);
    byKey.get(key).push(item);
  }
  return byKey;
}

/** What is missing, repeated or uncalled for. */
function differences(expected, found) {
  const wanted = new Set(expected);
  const copies = groups(found, (text) => text);
  return [
    ...expected.filter((text) => !copies.has(text)).map((text) => `${text} is missing`),
    ...[...copies].flatMap(([text, { length }]) => {
      if (!wanted.has(text)) return `${text} should not be there`;
      return length > 1 ? `${text} is there ${length} times` : [];
    }),
  ];
}

/** The values that, within their group, were found after one that should follow them. */
function disorder(expected, found, groupOf) {
  const rank = new Map(expected.map(({ value }, index) => [value, index]));
  return [...groups(found, groupOf).values()].flatMap((rows) =>
    rows.slice(1).flatMap(({ value }, index) => {
      const before = rows[index].value;
      return rank.get(value) < rank.get(before) ? `${value} came after ${before}` : [];
    }),
  );
}

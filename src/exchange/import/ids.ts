import { v7 } from "uuid";

const COUNTED_DIGITS = 3;

/** Gives ascending UUIDs. Drawing each anew would take an eighth of an import's time. */
export function idSequence(): () => string {
  let [stem, count] = ["", 0];
  return () => {
    if (count === 0) stem = v7().slice(0, -COUNTED_DIGITS);
    const id = stem + count.toString(16).padStart(COUNTED_DIGITS, "0");
    count = (count + 1) % 16 ** COUNTED_DIGITS;
    return id;
  };
}

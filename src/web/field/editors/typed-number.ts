import { Problem } from "../../../base/problem.ts";

const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;

/**
 * Reads a typed number. Keypads differ, so point and comma both mark decimals, except where the other mark could be
 * the user's thousands separator.
 */
export function readTypedNumber(typed: string, ownMark: "." | ","): number | null {
  // A space counts only between thousands. Anywhere else it is a slip, perhaps for the decimal mark.
  const text = typed
    .trim()
    .replace(/(?<=\d)\s(?=\d{3}(?!\d))/g, "")
    .replace("−", "-");
  if (text === "") return null;
  if (!NUMBER.test(text))
    throw new Problem("invalid_value", `"${typed}" is not a number. Write it like 1250${ownMark}5.`);
  if (/^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text) && !text.includes(ownMark)) {
    const readings = `${text.replace(/[.,]/, "")} or ${text.replace(/[.,]/, ownMark)}`;
    throw new Problem("invalid_value", `"${typed}" can be read in two ways. Write ${readings}.`);
  }
  return Number(text.replace(",", "."));
}

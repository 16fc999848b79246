import { Problem } from "../../../base/problem.ts";
import { say } from "../../../base/say.ts";

const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;

/** Thousands in the user's own way, where a decimal mark or a second group leaves no doubt. */
const GROUPED = {
  ".": /^[+-]?[1-9]\d{0,2}(,\d{3})+(,\d{3}|\.\d*)$/,
  ",": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(\.\d{3}|,\d*)$/,
};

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
  if (GROUPED[ownMark].test(text)) return Number(text.replaceAll(ownMark === "." ? "," : ".", "").replace(",", "."));
  if (!NUMBER.test(text))
    throw new Problem("invalid_value", say('"{0}" is not a number. Write it like {1}.', typed, `1250${ownMark}5`));
  if (/^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text) && !text.includes(ownMark)) {
    const readings = [text.replace(/[.,]/, ""), text.replace(/[.,]/, ownMark)];
    throw new Problem("invalid_value", say('"{0}" can be read in two ways. Write {1} or {2}.', typed, ...readings));
  }
  return Number(text.replace(",", "."));
}

import { quote } from "../../base/words.ts";
import { LineProblem } from "./table.ts";

export type DecimalMark = "." | ",";

export interface Cell {
  line: number;
  text: string;
}

const GROUP_SPACES = /[\s'’]/g;
/** One mark before exactly three digits: a decimal, or thousands. */
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}-?$/;

const SHAPES: Record<DecimalMark, RegExp> = {
  ".": /^([+-]?)(\d{1,3}(?:[,\s'’]\d{3})+|\d*)(?:\.(\d*))?(e[+-]?\d+)?(-?)$/i,
  ",": /^([+-]?)(\d{1,3}(?:[.\s'’]\d{3})+|\d*)(?:,(\d*))?(e[+-]?\d+)?(-?)$/i,
};

/** Reads thousands separators and SAP's trailing minus. Undefined when the text is no number. */
export function parseNumber(text: string, mark: DecimalMark): number | undefined {
  const [, sign, whole = "", fraction = "", exponent = "", trailing] = SHAPES[mark].exec(text.replace("−", "-")) ?? [];
  if (whole + fraction === "" || (sign && trailing) || /^0\d*\D/.test(whole)) return undefined;
  return Number(`${sign || trailing}${whole.replace(/\D/g, "") || 0}.${fraction}${exponent}`);
}

/** Decides from a whole column whether its decimals follow a point or a comma. Throws where that stays open. */
export function findDecimalMark(column: string, cells: readonly Cell[], prefersPoint: boolean): DecimalMark {
  const votes = { ".": 0, ",": 0 };
  for (const { text } of cells) {
    const [byPoint, byComma] = [parseNumber(text, "."), parseNumber(text, ",")];
    if (byPoint !== undefined && byComma === undefined) votes["."]++;
    if (byComma !== undefined && byPoint === undefined) votes[","]++;
  }
  const open = cells.find(({ text }) => EITHER_WAY.test(text.replace(GROUP_SPACES, "")));
  const isSettled = (votes["."] === 0) !== (votes[","] === 0);
  if (isSettled || !open) return votes[","] > votes["."] ? "," : ".";
  if (prefersPoint && votes[","] === 0 && cells.every(({ text }) => !text.includes(","))) return ".";
  throw new LineProblem(
    open.line,
    `In the column "${column}", ${quote(open.text)} could have decimals or thousands. ` +
      'Set decimal: "." or decimal: "," in the mapping.',
  );
}

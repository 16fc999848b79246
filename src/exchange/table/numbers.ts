import { quote } from "../../base/words.ts";
import { LineProblem } from "./table.ts";

export type DecimalMark = "." | ",";

export interface Cell {
  line: number;
  text: string;
}

const PLAIN = /^-?(0|[1-9]\d*)(\.\d+)?$/;
const GROUP_SPACES = /[\s'’]/g;
/** One mark before exactly three digits: a decimal, or thousands. */
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}-?$/;

const SHAPES: Record<DecimalMark, RegExp> = {
  ".": /^([+-]?)(\d{1,3}(?:[,\s'’]\d{3})+|\d*)(?:\.(\d*))?(e[+-]?\d+)?(-?)$/i,
  ",": /^([+-]?)(\d{1,3}(?:[.\s'’]\d{3})+|\d*)(?:,(\d*))?(e[+-]?\d+)?(-?)$/i,
};

/** Reads thousands separators and SAP's trailing minus. Undefined when the text is no number. */
export function parseNumber(text: string, mark: DecimalMark): number | undefined {
  if (mark === "." && PLAIN.test(text)) return Number(text);
  const [, sign, whole = "", fraction = "", exponent = "", trailing] = SHAPES[mark].exec(text.replace("−", "-")) ?? [];
  if (whole + fraction === "" || (sign && trailing) || /^0\d*\D/.test(whole)) return undefined;
  return Number(`${sign || trailing}${whole.replace(/\D/g, "") || 0}.${fraction}${exponent}`);
}

/** Decides from all cells of a column whether its decimals follow a point or a comma. */
export class DecimalSurvey {
  readonly #votes = { ".": 0, ",": 0 };
  #open: Cell | undefined;
  #hasComma = false;

  add(line: number, text: string): void {
    const hasComma = text.includes(",");
    if (!hasComma && !text.includes(".")) return;
    this.#hasComma ||= hasComma;
    const [byPoint, byComma] = [parseNumber(text, "."), parseNumber(text, ",")];
    if (byPoint !== undefined && byComma === undefined) this.#votes["."]++;
    else if (byComma !== undefined && byPoint === undefined) this.#votes[","]++;
    if (!this.#open && EITHER_WAY.test(text.replace(GROUP_SPACES, ""))) this.#open = { line, text };
  }

  /** Throws where it stays open. */
  decide(column: string, prefersPoint: boolean): DecimalMark {
    const [votes, open] = [this.#votes, this.#open];
    const isSettled = (votes["."] === 0) !== (votes[","] === 0);
    if (isSettled || !open) return votes[","] > votes["."] ? "," : ".";
    if (prefersPoint && votes[","] === 0 && !this.#hasComma) return ".";
    throw new LineProblem(
      open.line,
      `In the column "${column}", ${quote(open.text)} could have decimals or thousands. ` +
        'Set decimal: "." or decimal: "," in the mapping.',
    );
  }
}

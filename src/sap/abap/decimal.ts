/** A decimal number, exactly. `whole` has no leading zeros and `fraction` no trailing ones, so zero is two empty texts. */
export interface Decimal {
  negative: boolean;
  whole: string;
  fraction: string;
}

/** ABAP writes the sign last. The exponent's four digits cover every ABAP type. */
const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?(-?)$/i;

/** Undefined for what is no number. A JavaScript number counts as the digits that it prints as. */
export function parseDecimal(value: unknown): Decimal | undefined {
  if (typeof value !== "string" && typeof value !== "number" && typeof value !== "bigint") return undefined;
  const [, sign, before = "", after = "", exponent = 0, lateSign] = DECIMAL.exec(String(value).trim()) ?? [];
  if ((before === "" && after === "") || (sign && lateSign)) return undefined;
  const point = before.length + Number(exponent);
  const digits = "0".repeat(Math.max(-point, 0)) + (before + after).padEnd(point, "0");
  const whole = digits.slice(0, Math.max(point, 0)).replace(/^0+/, "");
  const fraction = withoutTrailing("0", digits.slice(Math.max(point, 0)));
  return { negative: (sign === "-" || lateSign === "-") && whole + fraction !== "", whole, fraction };
}

/** With at least so many decimals. */
export function formatDecimal({ negative, whole, fraction }: Decimal, decimals = 0): string {
  const after = fraction.padEnd(decimals, "0");
  return `${negative ? "-" : ""}${whole || "0"}${after && `.${after}`}`;
}

/** Halves go away from zero, as in ABAP. */
export function roundDecimal(number: Decimal, decimals: number): Decimal {
  const { negative, whole, fraction } = number;
  if (fraction.length <= decimals) return number;
  const units = BigInt(`0${whole}${fraction.slice(0, decimals)}`) + (fraction.charAt(decimals) >= "5" ? 1n : 0n);
  return parseDecimal(`${negative ? "-" : ""}${units}e-${decimals}`) ?? number;
}

/** A pattern such as / +$/ would take quadratic time on a long run inside the text. */
export function withoutTrailing(character: string, text: string): string {
  let end = text.length;
  while (text[end - 1] === character) end--;
  return text.slice(0, end);
}

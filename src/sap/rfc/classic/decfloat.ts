import { formatDecimal } from "../../abap/decimal.ts";
import { toDecimal } from "../../abap/scalars.ts";
import { Damaged } from "./damage.ts";

// IEEE 754's decimal floating point, densely packed: three digits in each declet of ten bits. The bytes are reversed.
const FORMATS = {
  decfloat16: { bytes: 8, declets: 5, exponentBits: 8n, bias: 398 },
  decfloat34: { bytes: 16, declets: 11, exponentBits: 12n, bias: 6176 },
};

type Kind = keyof typeof FORMATS;

function digitsIn(declet: number): string {
  const [high, middle, low] = [declet >> 7, (declet >> 4) & 7, declet & 7];
  const large = (group: number): number => 8 | (group & 1);
  const borrowing = (lender: number, group: number): number => (lender & 6) | (group & 1);
  if ((declet & 8) === 0) return `${high}${middle}${low}`;
  if (low >> 1 === 0) return `${high}${middle}${large(low)}`;
  if (low >> 1 === 1) return `${high}${large(middle)}${borrowing(middle, low)}`;
  if (low >> 1 === 2) return `${large(high)}${middle}${borrowing(high, low)}`;
  if (middle >> 1 === 0) return `${large(high)}${large(middle)}${borrowing(high, low)}`;
  if (middle >> 1 === 1) return `${large(high)}${borrowing(high, middle)}${large(low)}`;
  return `${middle >> 1 === 2 ? high : large(high)}${large(middle)}${large(low)}`;
}

/** Where several declets mean the same digits, the lowest is the one to write. */
const DIGITS = Array.from({ length: 1024 }, (_, declet) => digitsIn(declet));

/** `text` has passed the type's normaliser. */
export function encodeDecfloat(kind: Kind, text: string): Buffer {
  const { bytes, declets, exponentBits, bias } = FORMATS[kind];
  const { negative, whole, fraction } = toDecimal(text);
  const precision = declets * 3 + 1;
  const all = (whole + fraction).replace(/^0+/, "");
  const digits = all.slice(0, precision).padStart(precision, "0");
  const exponent = BigInt(Math.max(all.length - precision, 0) - fraction.length + bias);
  const [first, top] = [BigInt(digits.charAt(0)), exponent >> exponentBits];
  let bits = (negative ? 32n : 0n) | (first < 8n ? (top << 3n) | first : 24n | (top << 1n) | (first & 1n));
  bits = (bits << exponentBits) | BigInt.asUintN(Number(exponentBits), exponent);
  for (let at = 1; at < precision; at += 3) bits = (bits << 10n) | BigInt(DIGITS.indexOf(digits.slice(at, at + 3)));
  return Buffer.from(bits.toString(16).padStart(bytes * 2, "0"), "hex").reverse();
}

export function decodeDecfloat(kind: Kind, bytes: Buffer): string {
  const { declets, exponentBits, bias } = FORMATS[kind];
  let bits = BigInt(`0x${Buffer.from(bytes).reverse().toString("hex")}`);
  let digits = "";
  for (let declet = 0; declet < declets; declet++, bits >>= 10n) digits = DIGITS[Number(bits & 1023n)] + digits;
  const head = Number(bits >> exponentBits);
  if ((head & 30) === 30) throw new Damaged("A decimal floating-point number is not finite.");
  const [top, first] = (head & 24) === 24 ? [(head >> 1) & 3, 8 | (head & 1)] : [(head >> 3) & 3, head & 7];
  const exponent = (top << Number(exponentBits)) + Number(BigInt.asUintN(Number(exponentBits), bits)) - bias;
  return formatDecimal(toDecimal(`${head & 32 ? "-" : ""}${first}${digits}e${exponent}`));
}

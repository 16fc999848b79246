// A fixed locale, so that devices and the server agree. Numeric, so that P-9 comes before P-10.
const collator = new Intl.Collator("en", { numeric: true });

const SIGNS = [..." !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~"].sort(collator.compare).join("");
/** Behind the signs and before the letters, as in the collator. */
const NUMBER = SIGNS.length;
const [ZERO, NINE, A, Z] = [48, 57, 97, 122];
const LATIN = /^[ -~]{0,250}$/;
const ACCENTED = /([a-z])[\u0300-\u030c\u0327\u0328]+/gi;

/** A text that is ready to be sorted among many. */
export interface Sortable {
  text: string;
  /** Where two keys differ, `<` orders them as the collator orders their texts, at a fraction of its cost. */
  key: string | undefined;
}

export function sortable(text: string): Sortable {
  if (LATIN.test(text)) return { text, key: keyOf(text) };
  const bare = text.normalize("NFD").replace(ACCENTED, "$1");
  return { text, key: LATIN.test(bare) ? keyOf(bare) : undefined };
}

export function compareSortable(a: Sortable, b: Sortable): number {
  if (a.key === undefined || b.key === undefined || a.key === b.key) return collator.compare(a.text, b.text);
  return a.key < b.key ? -1 : 1;
}

export const compareTexts = collator.compare;

/** A number stands as its length, then its digits without leading zeros. */
function keyOf(latin: string): string {
  const text = latin.toLowerCase();
  const codes: number[] = [];
  let lengthAt = -1;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < ZERO || code > NINE) {
      codes.push(code >= A && code <= Z ? code : SIGNS.indexOf(text.charAt(index)));
      lengthAt = -1;
      continue;
    }
    if (lengthAt < 0) lengthAt = codes.push(NUMBER, 0) - 1;
    if (code !== ZERO || codes[lengthAt] !== 0) codes[lengthAt] = codes.push(code) - lengthAt - 1;
  }
  return String.fromCharCode(...codes);
}

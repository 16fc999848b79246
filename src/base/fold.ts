const PLAIN = /^[!-~]+(?: [!-~]+)*$/;

/** Letters that Unicode does not take apart into a base and an accent. */
const SPELLED_OUT: Record<string, string> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  đ: "d",
  ð: "d",
  ł: "l",
  ı: "i",
  ς: "σ",
};

/** Text without its case and accents, and with one space for any run of white space. */
export function fold(text: string): string {
  if (PLAIN.test(text)) return text.toLowerCase();
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, "")
    .replace(/[ßæœøđðłıς]/g, (letter) => SPELLED_OUT[letter] ?? letter)
    .replace(/[\s\p{Cc}]+/gu, " ");
}

export function foldedWords(text: string): string[] {
  return fold(text).split(" ").filter(Boolean);
}

export interface Stretch {
  text: string;
  isMatch: boolean;
}

/** Cuts a text into the stretches that hold one of these folded parts, and those between. */
export function markMatches(text: string, parts: readonly string[]): Stretch[] {
  const characters = [...text];
  const owners: number[] = [];
  let folded = "";
  for (const [index, character] of characters.entries()) {
    const piece = fold(character);
    if (piece === " " && folded.endsWith(" ")) continue;
    folded += piece;
    owners.push(...Array<number>(piece.length).fill(index));
  }
  const marks = characters.map(() => false);
  for (const part of parts.filter(Boolean)) {
    for (let at = folded.indexOf(part); at >= 0; at = folded.indexOf(part, at + 1)) {
      const last = owners[at + part.length - 1] ?? 0;
      marks.fill(true, owners[at], Math.max(owners[at + part.length] ?? characters.length, last + 1));
    }
  }
  const stretches: Stretch[] = [];
  for (const [index, character] of characters.entries()) {
    const [last, isMatch] = [stretches.at(-1), marks[index] === true];
    if (last?.isMatch === isMatch) last.text += character;
    else stretches.push({ text: character, isMatch });
  }
  return stretches;
}

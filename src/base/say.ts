import { GERMAN_PROBLEMS } from "./german-problems.ts";

/** Puts values in the places of {0}, {1} and so on. */
export function fill(phrase: string, values: readonly unknown[]): string {
  return phrase.replace(/\{(\d)\}/g, (_, place: string) => String(values[Number(place)]));
}

/** Words a problem that a technician may meet. It is English, and the type makes sure that it has a translation. */
export function say(phrase: keyof typeof GERMAN_PROBLEMS, ...values: unknown[]): string {
  return fill(phrase, values);
}

/** Problems are stored and sent as English text, so this finds the phrase again. Other text stays as it is. */
export function inGerman(message: string): string {
  const longestFirst = Object.entries(GERMAN_PROBLEMS).sort(([a], [b]) => b.length - a.length);
  for (const [english, german] of longestFirst) {
    const pattern = english.replace(/[.*+?^$()|[\]\\]/g, "\\$&").replace(/\{\d\}/g, "(.*?)");
    const [whole, ...values] = new RegExp(`^${pattern}$`, "s").exec(message.slice(0, 1000)) ?? [];
    if (whole === message) return fill(german, values.map(inGerman));
  }
  return message;
}

import { own } from "../../base/collections.ts";
import { fill, inGerman } from "../../base/say.ts";
import { GERMAN } from "./german/index.ts";

export const LANGUAGES = { en: "English", de: "Deutsch" };
export type Language = keyof typeof LANGUAGES;

/** A text of the app, in English. The type makes sure that it has a translation. */
export type Phrase = keyof typeof GERMAN;

const STORAGE_KEY = "walkdown.language";

const languageOf = (tag: string | null): Language | undefined =>
  (["en", "de"] as const).find((each) => tag?.split("-")[0] === each);

const chosen = languageOf(localStorage.getItem(STORAGE_KEY));

export const LANGUAGE: Language = chosen ?? navigator.languages.map(languageOf).find(Boolean) ?? "en";

/** Numbers and dates follow the browser, unless the user has chosen another language than the browser's. */
export const LOCALE =
  chosen && (navigator.languages.find((tag) => languageOf(tag) === chosen) ?? (chosen === "en" ? "en-GB" : chosen));

document.documentElement.lang = LANGUAGE;

export function setLanguage(language: Language): void {
  localStorage.setItem(STORAGE_KEY, language);
  location.reload();
}

export function t(phrase: Phrase, ...values: unknown[]): string {
  return fill(LANGUAGE === "de" ? GERMAN[phrase] : phrase, values);
}

export function plural(amount: number, one: Phrase, many: Phrase): string {
  return t(amount === 1 ? one : many, amount.toLocaleString(LOCALE));
}

/** For a label that may be one of those which roles and classifications bring. */
export function builtInLabel(label: string): string {
  return (LANGUAGE === "de" && own<string>(GERMAN, label)) || label;
}

export function problemText(message: string): string {
  return LANGUAGE === "de" ? inGerman(message) : message;
}

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** Reads JSON that Walkdown itself stored, so its shape is known. */
export function fromStored<T>(text: string): T {
  return JSON.parse(text) as T;
}

export function toIso(milliseconds: number): string {
  return new Date(milliseconds).toISOString();
}

/** A number that is `long`, and so has too many digits for JavaScript, becomes text. */
export function parseExactJson(text: string, long = /\d{16}/): Json {
  const quoteLong = (token: string): string => (token.startsWith('"') || !long.test(token) ? token : `"${token}"`);
  return JSON.parse(text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g, quoteLong)) as Json;
}

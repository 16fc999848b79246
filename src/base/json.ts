export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** Reads JSON that Walkdown itself stored, so its shape is known. */
export function fromStored<T>(text: string): T {
  return JSON.parse(text) as T;
}

export function toIso(milliseconds: number): string {
  return new Date(milliseconds).toISOString();
}

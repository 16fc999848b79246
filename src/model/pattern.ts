import { getOrCreate } from "../base/collections.ts";

/** Patterns come from models, so there are few. Names stand at the odd places. */
const pieces = new Map<string, string[]>();

function piecesOf(pattern: string): string[] {
  return getOrCreate(pieces, pattern, () =>
    pattern.split(/\{([^{}]*)\}/).map((piece, index) => (index % 2 ? piece.trim() : piece)),
  );
}

/** The names between braces in a pattern such as "{CODE} {NAME}". */
export function namesInPattern(pattern: string): string[] {
  return piecesOf(pattern).filter((_, index) => index % 2);
}

export function fillPattern(pattern: string, textOf: (name: string) => string): string {
  return piecesOf(pattern).reduce((text, piece, index) => text + (index % 2 ? textOf(piece) : piece));
}

/** Signatures and drawings are SVG path data on a grid of this width and height, whatever shape they are shown in. */
export const INK_GRID = 1000;

export type Stroke = [x: number, y: number][];

/** Two flat checks, since one nested pattern would overflow the stack on a long drawing. */
export function isInk(text: string): boolean {
  return (
    text.startsWith("M") &&
    text
      .slice(1)
      .split(/[ML]/)
      .every((point) => /^\d{1,4} \d{1,4}$/.test(point))
  );
}

export function readInk(path: string): Stroke[] {
  const pointOf = (text: string): Stroke[number] => [Number.parseInt(text, 10), Number(text.split(" ")[1])];
  return path
    .split("M")
    .slice(1)
    .map((stroke) => stroke.split("L").map(pointOf));
}

export function writeInk(strokes: readonly Stroke[]): string {
  return strokes.map((stroke) => `M${stroke.map(([x, y]) => `${x} ${y}`).join("L")}`).join("");
}

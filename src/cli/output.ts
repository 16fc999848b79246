/** Users' text must not steer the terminal. */
export function plain(text: string): string {
  return text.replace(/\p{Cc}+/gu, " ");
}

/** Prints `value` as JSON when asked, and otherwise lets `describe` print it for people. */
export function report<T>(json: boolean | undefined, value: T, describe: (value: T) => void): void {
  if (json) console.log(JSON.stringify(value));
  else describe(value);
}

export function printTable(header: string[], rows: (string | number)[][], whenEmpty: string): void {
  const lines = [header, ...rows].map((row) => row.map((cell) => plain(String(cell))));
  const widths = header.map((_, column) => lines.reduce((most, line) => Math.max(most, line[column]?.length ?? 0), 0));
  const format = (line: string[]): string =>
    line
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd();
  console.log(rows.length === 0 ? whenEmpty : lines.map(format).join("\n"));
}

const BAR_WIDTH = 30;

/** A bar on standard error, drawn only on a terminal. */
export class ProgressBar {
  #drawn = "";

  constructor(private readonly stream: Pick<NodeJS.WriteStream, "isTTY" | "write"> = process.stderr) {}

  show(label: string, share: number): void {
    const filled = Math.round(share * BAR_WIDTH);
    this.#draw(`${label.padEnd(9)} ${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)} ${Math.round(share * 100)}%`);
  }

  clear(): void {
    this.#draw("");
  }

  #draw(line: string): void {
    if (this.stream.isTTY && line !== this.#drawn) this.stream.write(`\r\x1b[K${line}`);
    this.#drawn = line;
  }
}

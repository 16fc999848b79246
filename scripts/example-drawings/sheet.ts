/** In points, from the top left corner of a sheet. */
export type Point = [x: number, y: number];
export type Area = [left: number, top: number, width: number, height: number];

/** Of a Helvetica letter, in font sizes. Near enough to centre a tag. */
const MEAN_WIDTH = 0.58;
/** Four curves with their handles this far out make a circle. */
const KAPPA = 0.5523;

const numbers = (...values: number[]): string => values.map((value) => Number(value.toFixed(1))).join(" ");

/** One page of a PDF. Closed shapes are white, and so hide the lines that were drawn before them. */
export class Sheet {
  readonly operators: string[] = [];

  constructor(
    readonly width: number,
    readonly height: number,
  ) {}

  line(weight: number, ...points: Point[]): void {
    this.operators.push(`${weight} w ${this.#path(points)} S`);
  }

  dashed(...points: Point[]): void {
    this.operators.push(`q 0.7 w [4 3] 0 d ${this.#path(points)} S Q`);
  }

  polygon(...points: Point[]): void {
    this.#fill(this.#path(points));
  }

  box([left, top, width, height]: Area, colour?: string): void {
    this.#fill(`${this.#at([left, top + height])} ${numbers(width, height)} re`, colour);
  }

  circle([x, y]: Point, radius: number): void {
    const at = (right: number, down: number): string => this.#at([x + right * radius, y + down * radius]);
    const quarters: Point[] = [
      [1, 0],
      [0, 1],
      [-1, 0],
      [0, -1],
    ];
    const curves = quarters.map(
      ([a, b]) => `${at(a - KAPPA * b, b + KAPPA * a)} ${at(KAPPA * a - b, KAPPA * b + a)} ${at(-b, a)} c`,
    );
    this.#fill(`${at(1, 0)} m ${curves.join(" ")}`);
  }

  text(start: Point, size: number, text: string): void {
    this.operators.push(`BT /F1 ${size} Tf ${this.#at(start)} Td (${text.replace(/[\\()]/g, "\\$&")}) Tj ET`);
  }

  centred([x, y]: Point, size: number, text: string): void {
    this.text([x - (text.length * size * MEAN_WIDTH) / 2, y], size, text);
  }

  /** An area in percent, as a hotspot has it. */
  shares([left, top, width, height]: Area): number[] {
    const shares = [left / this.width, top / this.height, width / this.width, height / this.height];
    return shares.map((share) => Math.round(share * 10_000) / 100);
  }

  #at([x, y]: Point): string {
    return numbers(x, this.height - y);
  }

  #path(points: Point[]): string {
    return points.map((point, index) => `${this.#at(point)} ${index === 0 ? "m" : "l"}`).join(" ");
  }

  #fill(path: string, colour = "1 1 1"): void {
    this.operators.push(`q 1.2 w ${colour} rg ${path} b Q`);
  }
}

/** Uncompressed and with no date, so the same sheets always give the same bytes. Their text must be ASCII. */
export function pdfOf(...sheets: Sheet[]): string {
  const pageNumber = (index: number): number => 4 + 2 * index;
  const kids = sheets.map((_, index) => `${pageNumber(index)} 0 R`).join(" ");
  const objects = [
    "<< /Type /Catalog /Pages 2 0 R >>",
    `<< /Type /Pages /Kids [${kids}] /Count ${sheets.length} /Resources << /Font << /F1 3 0 R >> >> >>`,
    "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
    ...sheets.flatMap(({ width, height, operators }, index) => {
      const content = operators.join("\n");
      return [
        `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 ${width} ${height}] /Contents ${pageNumber(index) + 1} 0 R >>`,
        `<< /Length ${content.length} >>\nstream\n${content}\nendstream`,
      ];
    }),
  ];
  let body = "%PDF-1.4\n";
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    table += `${String(body.length).padStart(10, "0")} 00000 n \n`;
    body += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  return `${body}${table}trailer\n<< /Size ${objects.length + 1} /Root 1 0 R >>\nstartxref\n${body.length}\n%%EOF\n`;
}

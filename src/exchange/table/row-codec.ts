import { fromStored } from "../../base/json.ts";
import type { Codec } from "../bulk/spool.ts";
import type { Row } from "./table.ts";

type Shape = [line: number, lengths: number[], numbers?: number[]];

/**
 * Keeps the cells in one run of text. Parsing them as JSON would enter each short one in the engine's table of names,
 * which takes a tenth of a large import's time.
 */
export const ROW_CODEC: Codec<Row> = {
  encode(rows) {
    let text = "";
    const shapes = rows.map(({ line, cells, numbers }): Shape => {
      text += cells.join("");
      const lengths = cells.map((cell) => cell.length);
      return numbers ? [line, lengths, numbers] : [line, lengths];
    });
    return JSON.stringify([text, shapes]);
  },
  decode(encoded) {
    const [text, shapes] = fromStored<[string, Shape[]]>(encoded);
    let end = 0;
    const next = (length: number): string => {
      end += length;
      return text.slice(end - length, end);
    };
    return shapes.map(([line, lengths, numbers]) => ({ line, cells: lengths.map(next), numbers }));
  },
};

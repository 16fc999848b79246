import { SaxesParser } from "saxes";
import { IdocSchema, readIdocs, writeIdocXml } from "../dist/sap/index.js";
import { median, timed, verdict } from "./support.ts";

const ROUNDS = 11;
const MANY = Number.POSITIVE_INFINITY;
const TEXTS = ["0010", "000000000010000501", "Lager prüfen & schmieren", "20260301", "X", "12.500", "Feed pump A"];

/** Orders with operations and their texts. As in real IDocs, about a third of the fields have a value. */
const SHAPE = { type: "Z1ORDER", width: 90, below: { type: "Z1STEP", width: 45, below: { type: "Z1TEXT", width: 6 } } };

const namesOf = ({ width }) => Array.from({ length: width }, (_, index) => `FIELD${index}`);

function schemaOf(shape) {
  const fields = namesOf(shape).map((name) => ({ name, length: 40 }));
  return { type: shape.type, min: 0, max: MANY, fields, segments: shape.below ? [schemaOf(shape.below)] : [] };
}

function segmentOf(shape, seed, children) {
  const filled = namesOf(shape).filter((_, index) => index % 3 === 0);
  return {
    type: shape.type,
    fields: Object.fromEntries(filled.map((name, index) => [name, TEXTS[(seed + index) % TEXTS.length]])),
    segments: shape.below ? Array.from({ length: children }, (_, index) => segmentOf(shape.below, index, 2)) : [],
  };
}

function order(number, operations) {
  const control = { MANDT: "100", DOCNUM: String(number).padStart(16, "0"), IDOCTYP: "ZORDER01", MESTYP: "ZORDER" };
  return { control: { TABNAM: "EDI_DC40", ...control }, segments: [segmentOf(SHAPE, number, operations)] };
}

/** The parser that the reader uses, with no listener: it checks that the file is well-formed, and builds nothing. */
function bareParse(bytes) {
  new SaxesParser().write(bytes.toString()).close();
}

export async function idocs() {
  const schema = new IdocSchema({ basicType: "ZORDER01" }, [schemaOf(SHAPE)]);
  const files = {
    "2,000 IDocs of 31 segments": Array.from({ length: 2000 }, (_, index) => order(index + 1, 10)),
    "one IDoc of 60,001 segments": [order(1, 20_000)],
  };
  for (const [name, given] of Object.entries(files)) {
    const bytes = Buffer.from(writeIdocXml(given, { schema }));
    const times = { bare: [], read: [], write: [] };
    for (let round = 0; round < ROUNDS; round++) {
      let [read, written] = [];
      times.bare.push(await timed(() => bareParse(bytes)));
      times.read.push(await timed(() => (read = readIdocs(bytes))));
      times.write.push(await timed(() => (written = Buffer.from(writeIdocXml(read, { schema })))));
      if (!written.equals(bytes)) throw new Error("What was read and written differs from the file.");
    }
    const [bare, read, write] = Object.values(times).map(median);
    const figures = Object.entries({ "bare parse": bare, read, write }).map(
      ([what, ms]) => `${what} ${ms.toFixed(0)} ms`,
    );
    console.log(`  ${name}, ${(bytes.length / 1e6).toFixed(1)} MB: ${figures.join(", ")}`);
    verdict("reading ÷ bare parse", read / bare, { atMost: 3 });
    verdict("writing ÷ bare parse", write / bare, { atMost: 3 });
    console.log(`  one after the other ÷ bare parse: ${((read + write) / bare).toFixed(2)}`);
  }
}

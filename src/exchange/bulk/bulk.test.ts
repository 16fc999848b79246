import { readdirSync } from "node:fs";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test, vi } from "vitest";
import { folderWith } from "../../../test/support/places.ts";
import { ROW_CODEC } from "../table/row-codec.ts";
import { decodeText, streamText } from "../text.ts";
import { NONE } from "./int-list.ts";
import { Spool, withScratch } from "./spool.ts";
import { TextTable } from "./text-table.ts";

async function all(items) {
  const found = [];
  for await (const item of items) found.push(item);
  return found;
}

test("a text table numbers texts as a Map would", () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab ß😀"), maxLength: 5 });
  fc.assert(
    fc.property(fc.array(text, { maxLength: 400, size: "max" }), (texts) => {
      const [table, numbers] = [new TextTable(), new Map()];
      for (const each of texts) {
        expect(table.find(each)).toBe(numbers.get(each) ?? NONE);
        if (!numbers.has(each)) numbers.set(each, numbers.size);
        expect(table.add(each)).toBe(numbers.get(each));
      }
      for (const [each, number] of numbers) expect(table.textOf(number)).toBe(each);
    }),
    { seed: 1, numRuns: 30 },
  );
});

test("texts that share a hash stay apart", () => {
  // Among this many random texts, about ten pairs share all 32 bits.
  const texts = Array.from({ length: 300_000 }, () => crypto.randomUUID());
  const table = new TextTable();
  expect(texts.filter((text, number) => table.add(text) !== number)).toEqual([]);
});

test("a spool gives its rows back, any number of times, from a file that has no name", async () => {
  const folder = folderWith();
  vi.stubEnv("TMPDIR", folder);
  const cell = fc.string({
    unit: fc.constantFrom("a", '"', "\n", "\0", "😀", "\ud800", "x".repeat(2000)),
    maxLength: 4,
  });
  const rows = fc
    .sample(fc.array(cell, { maxLength: 4 }), { seed: 1, numRuns: 3100 })
    .map((cells, line) => ({ line, cells }));
  const fill = (scratch) => {
    const spool = new Spool(scratch, ROW_CODEC);
    for (const row of rows) spool.push(row);
    return spool;
  };
  await withScratch(async (scratch) => {
    const spool = fill(scratch);
    expect([(await all(spool.batches())).flat(), (await all(spool.batches())).flat()]).toEqual([rows, rows]);
    expect(readdirSync(folder)).toEqual([]);
  });
  vi.stubEnv("TMPDIR", `${folder}/missing`);
  await expect(withScratch(async (scratch) => fill(scratch))).rejects.toThrow("TMPDIR chooses another folder");
  vi.unstubAllEnvs();
});

test("however a file is cut into chunks, it gives the same text or the same fault", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."aü€Н\r\n😀"), maxLength: 30 }).map((each) => `text${each}`);
  const encoding = fc.constantFrom("utf8", "utf-16le", "windows-1252", "windows-1251");
  const outcome = (work) => work().catch(({ line, message }) => ({ line, message }));
  await fc.assert(
    fc.asyncProperty(
      text,
      encoding,
      fc.boolean(),
      fc.integer({ min: 4, max: 9 }),
      async (content, name, isDamaged, size) => {
        const bytes = Buffer.concat([iconv.encode(content, name), Buffer.from(isDamaged ? [0xff, 0x61] : [])]);
        async function* chunks() {
          for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
        }
        const streamed = await outcome(async () => {
          const { pieces, ...rest } = await streamText({ name: "a", size: bytes.length, chunks }, {});
          return { text: (await all(pieces())).join(""), ...rest };
        });
        expect(streamed).toEqual(await outcome(async () => decodeText(bytes)));
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});

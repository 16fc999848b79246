import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { GERMAN_PROBLEMS } from "../../../base/german-problems.ts";
import { inGerman, say } from "../../../base/say.ts";
import { GERMAN } from "./index.ts";

const places = (text) => [...new Set(text.match(/\{\d\}/g))].sort();

test("each translation has the places of its English, and is used", () => {
  const files = readdirSync("src", { recursive: true }).filter(
    (name) => /\.tsx?$/.test(name) && !/german|\.test\./.test(name),
  );
  const source = files.map((name) => readFileSync(`src/${name}`, "utf8")).join();
  for (const [english, german] of Object.entries({ ...GERMAN, ...GERMAN_PROBLEMS })) {
    if (!english.includes("pick list")) expect(places(german), english).toEqual(places(english));
    expect(source.includes(`"${english}"`) || source.includes(`'${english}'`), english).toBe(true);
  }
});

test("every problem is found again in its English text, and other text stays as it is", () => {
  for (const [english, german] of Object.entries(GERMAN_PROBLEMS)) {
    expect(inGerman(say(english, "A", "B", "C"))).toBe(
      german.replace("{0}", "A").replace("{1}", "B").replace("{2}", "C"),
    );
  }
  expect(inGerman('COUNT must be a whole number, not "{0} $&".')).toBe(
    'COUNT muss eine ganze Zahl sein, nicht "{0} $&".',
  );
  expect(inGerman("Be polite.")).toBe("Be polite.");
});

test("no text is translated in two files", () => {
  const parts = import.meta.glob(["./*.ts", "!./index.ts", "!./*.test.ts"], { eager: true });
  const texts = Object.values(parts).flatMap(Object.values).flatMap(Object.keys);
  expect(texts.sort()).toEqual(Object.keys(GERMAN).sort());
});

import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { PAGES, readPage } from "./docs/pages.ts";
import { programFaults } from "./docs/programs.ts";
import { referenceFaults } from "./docs/references.ts";
import { settingFaults } from "./docs/settings.ts";

const CHECKED = ["sh", "yaml", "xml", "xaml", "json", "ts", "js"];
/** Output, tables and diagrams. */
const PLAIN = ["", "text", "csv"];

const faultsOn = async (page) => [...(await referenceFaults(page)), ...(await settingFaults(page))];
const fenced = (info, text) => `\`\`\`${info}\n${text}\n\`\`\``;

test.each(PAGES)("$path has sound links, commands and settings", async (page) => {
  expect(await faultsOn(page)).toEqual([]);
});

test("the TypeScript examples fit the package's types, and a wrong one is found", () => {
  const wrong = readPage("wrong.md", fenced("ts at=config", 'port: "4000"'));
  expect(programFaults([...PAGES, wrong])).toEqual([expect.stringMatching(/^wrong\.md:1: Type 'string'/)]);
});

test("only these blocks go unchecked", () => {
  const unchecked = PAGES.flatMap(({ path, blocks }) =>
    blocks
      .filter(
        ({ language, marks }) =>
          marks.unchecked || (marks.file && path !== "docs/tutorial.md") || ![...CHECKED, ...PLAIN].includes(language),
      )
      .map(({ language }) => `${path} ${language}`),
  );
  expect(unchecked).toEqual([]);
});

test("a link leads to every page and picture", () => {
  const linked = PAGES.flatMap(({ links }) => links.map(({ href }) => basename(href.split("#")[0])));
  const files = readdirSync("docs", { recursive: true }).filter((name) => name.includes("."));
  expect(files.filter((name) => !linked.includes(basename(name)))).toEqual([]);
});

test.each([
  ["[a](modell.md)", "There is no docs/modell.md"],
  ["[a](model.md#klasses)", "no heading #klasses"],
  ["`src/nowhere.ts`", "There is no src/nowhere.ts"],
  ["`POST /api/objects/ID/history`", "There is no route"],
  ["`npm run nothing`", "There is no script"],
  ["`walkdown hub resend`", "no command resend"],
  ["`walkdown hub restart --force`", "has no --force"],
  [fenced("sh", "walkdown import tags.csv"), "--mapping"],
  [fenced("sh", "T=$(npx walkdown token create a --expires soon)"), "soon"],
  [fenced("json", "{ a: 1 }"), "JSON"],
  [fenced("yaml", "queries: { All: { class: Pomp } }"), "Pomp"],
  [fenced("yaml", "class: Tag\nkey: { KODE: a }"), "KODE"],
  [fenced("yaml at=interfaces.example", "destination: nowhere"), "nowhere"],
  [fenced("yaml", "stray: true"), "Say where it belongs"],
  [fenced("xml", "<Canvas />"), "Canvas"],
  [fenced("xml", '<UbikXMLMap><Import><A MetaClass="Pomp" /></Import></UbikXMLMap>'), "Pomp"],
])("the mistake in %j is found", async (text, fault) => {
  expect(await faultsOn(readPage("docs/wrong.md", text))).toEqual([expect.stringContaining(fault)]);
});

import { readdirSync, readFileSync } from "node:fs";
import GithubSlugger from "github-slugger";
import { marked } from "marked";

const PATHS = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const PAGES = PATHS.map((path) => readPage(path, readFileSync(path, "utf8")));

/**
 * A page's code blocks, code spans, links and anchors. Words after a block's language, which no reader sees, are its
 * `marks`: "yaml at=classes" gives `{ at: "classes" }`.
 */
export function readPage(path, source) {
  const page = { path, blocks: [], spans: [], links: [], anchors: [] };
  const slugger = new GithubSlugger();
  let offset = 0;
  for (const top of marked.lexer(source)) {
    const place = `${path}:${source.slice(0, offset).split("\n").length}`;
    offset += top.raw.length;
    marked.walkTokens([top], ({ type, text, lang = "", href, tokens }) => {
      if (type === "heading") page.anchors.push(slugger.slug(plainText(tokens)));
      if (type === "link" || type === "image") page.links.push({ place, href });
      if (type === "codespan") page.spans.push({ place, text });
      if (type === "code") {
        const [language, ...words] = lang.split(" ");
        const marks = Object.fromEntries(words.map((word) => (word.includes("=") ? word.split("=") : [word, true])));
        page.blocks.push({ place, language, marks, text });
      }
    });
  }
  return page;
}

function plainText(tokens) {
  return tokens.map((token) => (token.tokens ? plainText(token.tokens) : token.text)).join("");
}

/** Runs a check on each item, and gives the message of each that throws, after its place. */
export async function faultsOf(items, check) {
  const faults = [];
  for (const item of items) {
    try {
      await check(item);
    } catch (error) {
      faults.push(`${item.place}: ${error.message}`);
    }
  }
  return faults;
}

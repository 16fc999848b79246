// What the manual points at: pages, anchors, files, routes, scripts, commands and flags.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "shell-quote";
import { createProgram } from "../../src/cli/program.ts";
import { ROUTES } from "../../src/server/routes/index.ts";
import { faultsOf, PAGES } from "./pages.ts";

const SCRIPTS = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).scripts);
const OWN_FILE = /^(src|test|bench|soak|scripts|examples|deploy|docs)\/[\w./-]*$/;
const OWN_ROUTE = /^(GET|POST|PUT|PATCH|DELETE) (\/(?:api|ubc|sap|healthz|readyz|metrics)[^\s?…]*)(\?|$)/;

export async function referenceFaults(page) {
  const scripts = page.blocks.filter(({ language }) => language === "sh");
  return [
    ...(await faultsOf(page.links, ({ href }) => checkLink(page, href))),
    ...(await faultsOf(page.spans, ({ text }) => checkMention(text))),
    ...(await faultsOf(scripts, ({ text }) => checkScript(text))),
  ];
}

function checkLink(page, href) {
  if (/^(https?|mailto):/.test(href)) return;
  const [file, anchor] = href.split("#");
  const path = file ? join(dirname(page.path), file) : page.path;
  if (file && !existsSync(path)) throw new Error(`There is no ${path}.`);
  const target = file ? PAGES.find((each) => each.path === path) : page;
  if (anchor && !target?.anchors.includes(anchor)) throw new Error(`${path} has no heading #${anchor}.`);
}

/** Running text may leave a command's arguments out, so only its names are checked. */
function checkMention(text) {
  if (OWN_FILE.test(text) && !existsSync(text)) throw new Error(`There is no ${text}.`);
  const [, method, path] = OWN_ROUTE.exec(text) ?? [];
  if (path && !ROUTES.some((route) => route.method === method && patternOf(route.path).test(path)))
    throw new Error(`There is no route ${text}.`);
  checkNpmScripts(text);

  if (!/^(npx )?walkdown /.test(text)) return;
  let command = createProgram();
  const flags = ["--help", "--version", "--project"];
  for (const word of text.replace(/^(npx )?walkdown /, "").split(/[\s[\]]+/)) {
    if (word.startsWith("--")) {
      if (![...flags, ...command.options.map(({ long }) => long)].includes(word))
        throw new Error(`${text}: ${command.name()} has no ${word}.`);
    } else if (command.commands.length > 0 && /^[a-z]/.test(word)) {
      command = command.commands.find((each) => each.name() === word);
      if (!command) throw new Error(`${text}: there is no command ${word}.`);
    }
  }
}

const patternOf = (path) => new RegExp(`^${path.replace(/:\w+/g, "[^/]+")}$`);

function checkNpmScripts(text) {
  for (const [, name] of text.matchAll(/\bnpm run ([\w:-]+)/g))
    if (!SCRIPTS.includes(name)) throw new Error(`There is no script ${name}.`);
}

/** Each call of the command goes through its real parser, with nothing to do at the end. */
function checkScript(text) {
  checkNpmScripts(text);
  const lines = text.replaceAll("\\\n", " ").replace(/\[(--[^\]]+)\]/g, "$1");
  for (const [, call] of lines.matchAll(/(?:^|\$\(|npx |[|&] |^(?:\w+=\S+ )+)walkdown (.*)/gm)) {
    const words = parse(call, (name) => name).map((word) => (word.op === "glob" ? word.pattern : word));
    const end = words.findIndex((word) => typeof word !== "string");
    try {
      idle(createProgram()).parse(end < 0 ? words : words.slice(0, end), { from: "user" });
    } catch (error) {
      if (error.exitCode !== 0) throw new Error(`walkdown ${call}: ${error.message}`);
    }
  }
}

function idle(command) {
  command.configureOutput({ writeOut() {}, writeErr() {} });
  if (command.commands.length === 0) command.action(() => {});
  command.commands.forEach(idle);
  return command;
}

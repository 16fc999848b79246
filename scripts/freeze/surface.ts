// What programs and scripts can rely on, as one line for each name.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import ts from "typescript";
import { createProgram } from "../../src/cli/program.ts";
import { describeRoutes } from "../../src/server/openapi.ts";
import { ROUTES } from "../../src/server/routes/index.ts";

export const SURFACE_FILE = "test/surface.txt";

export function recordedSurface(): string[] {
  return readFileSync(SURFACE_FILE, "utf8").split("\n").filter(Boolean);
}

export async function presentSurface(): Promise<string[]> {
  return [...commandLines(createProgram(), "command walkdown"), ...routeLines(), ...(await exportLines())];
}

function commandLines(command: Command, path: string): string[] {
  const choices = (place: string, all: string[] = []) => [place, ...all.map((choice) => `${place} = ${choice}`)];
  return [
    path,
    ...command.registeredArguments.flatMap((each, index) => choices(`${path} <${index + 1}>`, each.argChoices)),
    ...command.options.flatMap(({ short, long, argChoices }) =>
      [short, long].filter(Boolean).flatMap((flag) => choices(`${path} ${flag}`, argChoices)),
    ),
    ...command.commands.flatMap((inner) =>
      [inner.name(), ...inner.aliases()].flatMap((name) => commandLines(inner, `${path} ${name}`)),
    ),
  ];
}

interface Operation {
  parameters: { name: string; in: string }[];
  requestBody?: { content: Record<string, { schema: { properties?: object } }> };
}

function routeLines(): string[] {
  const { paths } = describeRoutes(ROUTES, "") as { paths: Record<string, Record<string, Operation>> };
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, { parameters, requestBody }]) => {
      // No caller sees the name of a path's parameter.
      const route = `route ${method.toUpperCase()} ${path.replace(/\{\w+\}/g, "{}")}`;
      const fields = Object.keys(requestBody?.content["application/json"]?.schema.properties ?? {});
      return [
        route,
        ...parameters.filter((each) => each.in === "query").map(({ name }) => `${route} query ${name}`),
        ...fields.map((name) => `${route} body ${name}`),
      ];
    }),
  );
}

/** The package's exports with their members. The problem codes are among them, as the texts of `ProblemCode`. */
async function exportLines(): Promise<string[]> {
  const { exports } = JSON.parse(readFileSync("package.json", "utf8")) as {
    exports: Record<string, { types?: string }>;
  };
  const entries = Object.entries(exports).flatMap(([path, { types }]) =>
    types ? { name: `walkdown${path.slice(1)}`, file: types.replace(/^\.\/dist(.*)\.d\.ts$/, "src$1.ts") } : [],
  );
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile("tsconfig.json", ts.sys.readFile).config,
    ts.sys,
    ".",
  );
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    options,
  );
  const checker = program.getTypeChecker();

  function exportsOf(file: string): [string, ts.Symbol][] {
    const source = program.getSourceFile(file);
    const module = source && checker.getSymbolAtLocation(source);
    if (!module) throw new Error(`${file} is not a module.`);
    const target = (each: ts.Symbol) => (each.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(each) : each);
    return checker.getExportsOfModule(module).map((each) => [each.name, target(each)]);
  }

  function isOwnAndPublic({ name, declarations: [declaration] = [] }: ts.Symbol): boolean {
    if (!declaration || /^(#|__)/.test(name) || declaration.getSourceFile().fileName.includes("node_modules"))
      return false;
    return !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  }

  /** Of an object type its members, and of a union of texts each text. */
  function partsOf(symbol: ts.Symbol): string[] {
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const texts = (type.isUnion() ? type.types : []).flatMap((each) =>
      each.isStringLiteral() ? ` = ${each.value}` : [],
    );
    return [
      ...texts,
      ...checker
        .getPropertiesOfType(type)
        .filter(isOwnAndPublic)
        .map(({ name }) => `.${name}`),
    ];
  }

  const lines: string[] = [];
  for (const { name: entry, file } of entries) {
    const values = Object.keys(await import(pathToFileURL(file).href));
    lines.push(...values.map((name) => `value ${entry} ${name}`));
    for (const [name, symbol] of exportsOf(file).filter(([, { flags }]) => flags & ts.SymbolFlags.Type))
      lines.push(...["", ...partsOf(symbol)].map((part) => `type ${entry} ${name}${part}`));
  }
  return lines;
}

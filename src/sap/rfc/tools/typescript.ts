import type { AbapType, Field, FunctionDescription, ScalarType } from "../../abap/types.ts";
import { parametersOf, type Side } from "../../abap/values.ts";
import { abapTypeText } from "./outline.ts";

/** What a reply holds, and what a request takes besides. */
const SCALARS: Record<ScalarType["kind"], [reply: string, request?: string]> = {
  char: ["string"],
  string: ["string"],
  numc: ["string", "number"],
  packed: ["string", "number"],
  decfloat16: ["string", "number"],
  decfloat34: ["string", "number"],
  int8: ["string", "number"],
  int1: ["number"],
  int2: ["number"],
  int4: ["number"],
  float: ["number"],
  date: ["string | null"],
  utclong: ["string | null"],
  time: ["string"],
  bytes: ["Uint8Array"],
  xstring: ["Uint8Array"],
};

/** A module with a constant for each function. Passed to `call` in place of the name, it types input and output. */
export function typescriptFor(functions: readonly FunctionDescription[]): string {
  const module = new TypeModule();
  for (const description of functions) module.addFunction(description);
  return module.text();
}

class TypeModule {
  /** By name. The reserved ones have no text. */
  readonly #declarations = new Map([
    ["FunctionName", ""],
    ["Record", ""],
    ["Uint8Array", ""],
  ]);

  addFunction(description: FunctionDescription): void {
    const { name, exceptions } = description;
    const [input, output] = (["request", "reply"] as const).map((side) => {
      const members = parametersOf(description, side).map((parameter) =>
        this.#member(parameter, side, side === "request" && (parameter.optional || parameter.direction === "tables")),
      );
      return this.#declareType(`${pascalCase(name)}${side === "request" ? "Input" : "Output"}`, members);
    });
    const raises = exceptions.length > 0 ? `${comment(`May raise ${exceptions.join(", ")}.`)}\n` : "";
    this.#declare(
      name.toUpperCase().replace(/\W/g, "_").replace(/^\d/, "_$&"),
      (own) => `${raises}export const ${own}: FunctionName<${input}, ${output}> = ${JSON.stringify(name)};`,
    );
  }

  text(): string {
    const head = '// Written by `walkdown rfc types`.\nimport type { FunctionName } from "walkdown/sap";';
    return `${[head, ...this.#declarations.values()].filter(Boolean).join("\n\n")}\n`;
  }

  #member({ name, type, description }: Field, side: Side, isOptional: boolean): string {
    const key = /^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name);
    const note = [description, "fields" in type || "row" in type ? "" : abapTypeText(type)].filter(Boolean).join(": ");
    return `${note && `  ${comment(note)}\n`}  ${key}${isOptional ? "?" : ""}: ${this.#type(type, side)};`;
  }

  #type(type: AbapType, side: Side): string {
    if (type.kind === "table") {
      const row = this.#type(type.row, side);
      return row.includes("|") ? `(${row})[]` : `${row}[]`;
    }
    if (type.kind === "structure") {
      const members = type.fields.map((field) => this.#member(field, side, side === "request"));
      return this.#declareType(`${pascalCase(type.name || "row")}${side === "request" ? "Input" : ""}`, members);
    }
    const isFlag = type.kind === "char" && type.length === 1;
    const [reply, more = isFlag ? "boolean" : undefined] = SCALARS[type.kind];
    return side === "request" && more ? `${reply} | ${more}` : reply;
  }

  /** An alias rather than an interface, so that it counts as an `AbapRecord`. */
  #declareType(wanted: string, members: string[]): string {
    const body = members.length === 0 ? "Record<string, never>" : `{\n${members.join("\n")}\n}`;
    return this.#declare(wanted, (name) => `export type ${name} = ${body};`);
  }

  /** The same declaration is made once, and a different one under the same name gets a number. */
  #declare(wanted: string, write: (name: string) => string): string {
    for (let number = 1; ; number++) {
      const name = number === 1 ? wanted : `${wanted}_${number}`;
      const text = write(name);
      if (!this.#declarations.has(name)) this.#declarations.set(name, text);
      if (this.#declarations.get(name) === text) return name;
    }
  }
}

function pascalCase(name: string): string {
  const words = name.toLowerCase().match(/[a-z\d]+/g) ?? ["unnamed"];
  return words
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join("")
    .replace(/^\d/, "_$&");
}

/** The text comes from SAP, and must not be able to end its comment. */
function comment(text: string): string {
  return `/** ${text.replace(/\s+/g, " ").replaceAll("*/", "* /")} */`;
}

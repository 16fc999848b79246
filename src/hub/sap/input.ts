import { z } from "zod";
import { isRecord, own } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import type { Path } from "../../base/schema-issues.ts";
import { unknownName } from "../../base/suggest.ts";
import { quote } from "../../base/words.ts";
import { at, ValueError } from "../../sap/abap/value-error.ts";
import type { StepPlace } from "../config/compilation.ts";
import { PayloadPath, scalarText } from "../payload/path.ts";
import type { LocalScope, RemoteScope } from "../steps/step.ts";
import { checkPlaceholders, expand, PART, placeholderData } from "../steps/template.ts";
import { compileFilter, isSet } from "./input-filters.ts";

const DIRECTIVES = ["$each", "$as", "$if", "$unless", "$value"];
const STAGE = /(?:'[^']*'|[^|'])+/g;

export const inputValue = z.json().describe('Values with placeholders and filters, as "{payload.at | date}".');
export const input = z
  .record(z.string(), z.json())
  .describe('Fields with placeholders and filters, as "{payload.at | date}". "$each" repeats a row.');

/** Reads the message and its state anew on each call. Throws a ValueError that names the field. */
export type Input<Result = Json> = (scope: LocalScope | RemoteScope, more?: Record<string, Json>) => Result;

type Data = Record<string, Json>;
/** Undefined leaves the field or the row out. */
type Build = (data: Data) => Json | undefined;

/**
 * Compiles a step's `input`, and files its faults at `path` below the step. `names` are further placeholders, whose
 * values each call is given.
 */
export function compileInput(place: StepPlace, path: Path, source: Json, names: string[] = []): Input {
  const build = new InputCompiler(place).node([...place.path, ...path], source, [...(place.fields ?? []), ...names]);
  const { variables } = place.compilation.surroundings;
  return (scope, more) => build({ ...placeholderData(scope, variables), ...more }) ?? null;
}

/** For a setting that is one text, such as a queue's name. */
export function compileText(place: StepPlace, path: Path, source: string, names: string[] = []): Input<string> {
  const build = compileInput(place, path, source, names);
  return (scope, more) => asText(build(scope, more));
}

class InputCompiler {
  constructor(private readonly place: StepPlace) {}

  node(path: Path, source: Json, names: string[]): Build {
    if (typeof source === "string") return this.#checked(path, () => this.#text(source, names));
    if (Array.isArray(source)) return this.#list(path, source, names);
    if (!isRecord(source)) return () => source;
    if (source.$each === undefined) return this.#structure(path, source, names);
    return this.#checked(path, () => this.#rows(path, source, names));
  }

  #checked(path: Path, compile: () => Build): Build {
    return this.place.compilation.file.check(path, compile) ?? (() => undefined);
  }

  /** Repeated rows take their place among the others. */
  #list(path: Path, sources: Json[], names: string[]): Build {
    const entries = sources.map((source, index) => ({
      build: this.node([...path, index], source, names),
      isRepeated: isRecord(source) && source.$each !== undefined,
    }));
    return (data) =>
      entries.flatMap(({ build, isRepeated }, index) => {
        const value = isRepeated ? build(data) : at(index, () => build(data));
        if (isRepeated && Array.isArray(value)) return value;
        return value === undefined ? [] : [value];
      });
  }

  #rows(path: Path, { $each, $as = "row", ...row }: Data, names: string[]): Build {
    if (typeof $each !== "string" || typeof $as !== "string" || !/^[A-Za-z]\w*$/.test($as))
      throw new Problem("invalid_value", '"$each" takes the path of a list, and "$as" a name for its row.');
    const list = this.#placeholder($each.replace(/^\{(.*)\}$/s, "$1"), names);
    const build = this.#structure(path, row, [...names, $as, `${$as}Number`]);
    return (data) => {
      const items = list(data) ?? [];
      if (!Array.isArray(items)) throw new ValueError(`${$each} is no list, but ${quote(items)}.`);
      const rows: Json[] = [];
      for (const [index, item] of items.entries()) {
        const built = at(index, () => build({ ...data, [$as]: item, [`${$as}Number`]: rows.length + 1 }));
        if (built !== undefined) rows.push(built);
      }
      return rows;
    };
  }

  #structure(path: Path, { $if, $unless, $value, ...given }: Data, names: string[]): Build {
    const { file } = this.place.compilation;
    const fields = Object.entries(given).map(([name, source]) => {
      if (name.startsWith("$")) file.fault([...path, name], unknownName("directive", name, DIRECTIVES));
      if ($value !== undefined)
        file.fault([...path, name], '"$value" is the whole value, and takes no fields beside it.');
      return { name, build: this.node([...path, name], source, names) };
    });
    const whole = $value === undefined ? undefined : this.node([...path, "$value"], $value, names);
    const wanted = $if === undefined ? undefined : this.#condition([...path, "$if"], $if, names);
    const unwanted = $unless === undefined ? undefined : this.#condition([...path, "$unless"], $unless, names);
    return (data) => {
      if ((wanted && !wanted(data)) || unwanted?.(data)) return undefined;
      if (whole) return whole(data);
      const entries = fields.map(({ name, build }) => [name, at(name, () => build(data))] as const);
      return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Data;
    };
  }

  /** A path that must have a value, or paths with the values that they may have. */
  #condition(path: Path, source: Json, names: string[]): Build {
    return this.#checked(path, () => {
      const read = (text: string): Build => this.#placeholder(`${text.replace(/^\{(.*)\}$/s, "$1")} | optional`, names);
      if (typeof source === "string") {
        const value = read(source);
        return (data) => isSet(value(data));
      }
      if (!isRecord(source)) throw new Problem("invalid_value", "A condition is a path, or paths with their values.");
      const tests = Object.entries(source).map(([text, allowed]) => ({
        value: read(text),
        allowed: [allowed].flat().map(asText),
      }));
      return (data) => tests.every(({ value, allowed }) => allowed.includes(asText(value(data))));
    });
  }

  /** A text that is one placeholder keeps its value's type. */
  #text(text: string, names: string[]): Build {
    const { variables } = this.place.compilation.surroundings;
    const parts = text.split(PART).flatMap((part, index): Build[] => {
      if (index % 2 === 1 && part.startsWith("{")) return [this.#placeholder(part.slice(1, -1), names)];
      return part === "" ? [] : [() => expand(part, variables)];
    });
    const [only, second] = parts;
    return only && !second ? only : (data) => parts.map((part) => asText(part(data))).join("");
  }

  #placeholder(text: string, names: string[]): Build {
    const [first = "", ...stages] = (text.match(STAGE) ?? []).map((stage) => stage.trim());
    if (text.split("'").length % 2 === 0) throw new Problem("invalid_value", `In {${text}}, a quote is not closed.`);
    const path = new PayloadPath(first);
    checkPlaceholders(`{${first}}`, names);
    const filters = stages.map((stage) => compileFilter(stage, this.place.destination?.timeZone ?? "UTC"));
    const isOptional = stages.includes("optional");
    return (data) => {
      const found = names.includes(first) ? own(data, first) : path.read(data);
      const value = filters.reduce((each, filter) => filter(each), found);
      if (value !== undefined || isOptional) return value;
      throw new ValueError(`The message has no value for {${first}}. If that may be, add "| optional".`);
    };
  }
}

function asText(value: Json | undefined): string {
  const text = scalarText(value ?? "");
  if (text === undefined) throw new ValueError(`${quote(value)} cannot stand in a text.`);
  return text;
}

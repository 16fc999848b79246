import { readFileSync } from "node:fs";
import { attempt, codeOf, messageOf, Problem } from "../../../base/problem.ts";
import { unknownName } from "../../../base/suggest.ts";
import { FileFaults } from "../../../base/yaml-file.ts";
import { DESTINATION_RULES } from "./destination-options.ts";
import { checkValue, findOption, type OptionRules, optionNamed } from "./parameters.ts";

interface Entry {
  name: string;
  value: string;
  line: number;
}

/**
 * A `sapnwrfc.ini`: each `DEST=name` begins a section, and `DEFAULT` one whose options hold for all. Only the section
 * that is asked for has its options checked, since other programs may share the file.
 */
export class IniFile {
  readonly #defaults: Entry[] = [];
  readonly #sections = new Map<string, Entry[]>();

  constructor(
    readonly path: string,
    text: string = readText(path),
  ) {
    let section: Entry[] | undefined;
    for (const { content, line } of contentLines(path, text)) {
      const [, name, quoted, value = quoted] = /^(\w+)\s*=\s*(?:"(.*)"|(.*))$/s.exec(content) ?? [];
      if (content.toUpperCase() === "DEFAULT") section = this.#defaults;
      // The line is not quoted, since it may be a password.
      else if (name === undefined || value === undefined) throw this.#fault(line, "Expected NAME=value.");
      else if (name.toUpperCase() === "DEST") section = this.#begin(value, line);
      else if (section) section.push({ name, value, line });
      else throw this.#fault(line, `"${name}" must follow a line DEST=name or DEFAULT.`);
    }
  }

  /** The options of a section over the defaults. Its name is not case-sensitive. */
  section(name: string, rules: OptionRules): Record<string, string> {
    const entries = this.#sections.get(name.toUpperCase());
    if (!entries) throw new Problem("not_found", `${this.path}: ${unknownName("DEST", name, this.#sections.keys())}`);
    // A default such as LANG is meant for destinations, and must not stop a server.
    const defaults = this.#defaults.filter(
      (entry) => findOption(rules, entry.name) ?? !findOption(DESTINATION_RULES.library, entry.name),
    );
    return { ...this.#check(defaults, rules), ...this.#check(entries, rules) };
  }

  #begin(name: string, line: number): Entry[] {
    if (name === "") throw this.#fault(line, "DEST needs a name.");
    if (this.#sections.has(name.toUpperCase())) throw this.#fault(line, `DEST=${name} is there twice.`);
    const entries: Entry[] = [];
    this.#sections.set(name.toUpperCase(), entries);
    return entries;
  }

  #check(entries: Entry[], rules: OptionRules): Record<string, string> {
    const options: Record<string, string> = {};
    for (const { name: spelling, value, line } of entries) {
      const fault = attempt(() => {
        const name = optionNamed(rules, spelling);
        if (Object.hasOwn(options, name)) throw new Problem("invalid_value", `The option "${name}" is given twice.`);
        if (value.includes("\ufffd"))
          throw new Problem("invalid_value", `"${name}" is not UTF-8. Save the file as that.`);
        if (value !== "") checkValue(rules, name, value);
        options[name] = value;
      });
      if (fault) throw this.#fault(line, fault.message);
    }
    return options;
  }

  #fault(line: number, message: string): FileFaults {
    return new FileFaults(this.path, [{ line, message }]);
  }
}

/** A comment takes whole lines, so a password may hold any character. */
function* contentLines(path: string, text: string): Generator<{ content: string; line: number }> {
  let commentStart: number | undefined;
  for (const [index, raw] of text.split(/\r\n|\r|\n/).entries()) {
    const content = raw.trim();
    if (content.startsWith("/*")) commentStart ??= index + 1;
    if (commentStart === undefined && /^[^#;]/.test(content)) yield { content, line: index + 1 };
    if (content.includes("*/")) commentStart = undefined;
  }
  if (commentStart) throw new FileFaults(path, [{ line: commentStart, message: "This comment is not closed." }]);
}

/** No code page is guessed, since a misread password would lock the user. */
function readText(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new Problem("not_found", `${path} cannot be read: ${codeOf(error) ?? messageOf(error)}.`);
  }
  const marked = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)];
  return new TextDecoder(marked ?? "utf-8").decode(bytes);
}

import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit, type YAMLError } from "yaml";
import type { z } from "zod";
import { attempt, messageOf, Problem } from "./problem.ts";
import { explainIssues, type Path } from "./schema-issues.ts";

export interface Fault {
  line: number;
  message: string;
}

export class FileFaults extends Problem {
  constructor(
    readonly file: string,
    readonly faults: Fault[],
  ) {
    super("invalid_file", faults.map(({ line, message }) => `${file}:${line}: ${message}`).join("\n"));
  }
}

const SYNTAX_FIXES: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: "Indent with spaces.",
  DUPLICATE_KEY: "Remove or rename one of the two.",
  BAD_INDENT: "Line the entry up with its neighbours, and close every { and [.",
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put text that contains ": " in quotes.',
  MULTILINE_IMPLICIT_KEY: "A colon, or the space after it, is probably missing.",
  UNEXPECTED_TOKEN: 'Text that starts with { or [ needs quotes, as in "{CODE} {NAME}".',
};

/** A YAML file that knows its lines, so that any later check can point at the place. */
export class YamlFile {
  readonly #lines = new LineCounter();
  readonly #document: Document;
  readonly #faults: Fault[] = [];

  constructor(
    readonly name: string,
    text: string,
  ) {
    this.#document = parseDocument(text, { lineCounter: this.#lines, prettyErrors: false, stringKeys: true });
    // One slip upsets the parser for the rest of the file, so only the first error helps.
    const [error] = this.#document.errors;
    if (error) {
      const cause = error.code === "NON_STRING_KEY" ? "A name is expected here" : error.message;
      const fix = SYNTAX_FIXES[error.code === "NON_STRING_KEY" ? "UNEXPECTED_TOKEN" : error.code] ?? "";
      const line = this.#lines.linePos(error.pos[0]).line;
      throw new FileFaults(name, [{ line, message: `${cause}. ${fix}`.trimEnd() }]);
    }
  }

  /** For a file whose numbers may be codes: 0010 and 1.10 stay as they are written, as text. */
  keepSpelling(): this {
    visit(this.#document, {
      Scalar(_, node) {
        if (typeof node.value === "number" && node.source !== String(node.value)) node.value = node.source;
      },
    });
    return this;
  }

  /** The content, checked against `schema`. */
  read<T>(schema: z.ZodType<T>): T {
    const result = schema.safeParse(this.#content(), { reportInput: true });
    if (!result.success) {
      for (const { path, message } of explainIssues(schema, result.error.issues)) this.fault(path, message);
    }
    this.throwFaults();
    return result.data as T;
  }

  fault(path: Path, message: string): void {
    const line = this.#lineOf(path);
    const known = this.#faults.some((fault) => fault.line === line && fault.message === message);
    if (!known) this.#faults.push({ line, message });
  }

  /** Runs a check and files the problem it throws under `path`. */
  check<T>(path: Path, action: () => T): T | undefined {
    const result = attempt(action);
    if (!(result instanceof Problem)) return result;
    this.fault(path, result.message);
    return undefined;
  }

  throwFaults(): void {
    if (this.#faults.length === 0) return;
    throw new FileFaults(
      this.name,
      this.#faults.toSorted((a, b) => a.line - b.line),
    );
  }

  #content(): unknown {
    try {
      return this.#document.toJS() ?? {};
    } catch (error) {
      throw new FileFaults(this.name, [{ line: 1, message: messageOf(error) }]);
    }
  }

  /** The line of the deepest part of `path` that exists. */
  #lineOf(path: Path): number {
    let node: unknown = this.#document.contents;
    let offset = isNode(node) ? (node.range?.[0] ?? 0) : 0;
    for (const step of path) {
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === String(step)) : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      const marker = pair?.key ?? node;
      if (!isNode(marker)) break;
      offset = marker.range?.[0] ?? offset;
    }
    return this.#lines.linePos(offset).line;
  }
}

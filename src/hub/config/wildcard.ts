import type { LogFilter } from "../definitions.ts";
import type { LogPatternSource } from "./source-schema.ts";

/** ABAP's patterns: `*` is any text, `+` any one character, and case does not matter. */
export function wildcard(pattern: string): (text: string) => boolean {
  const source = pattern
    .replace(/[\\^$.|?()[\]{}]/g, "\\$&")
    .replaceAll("+", ".")
    .replace(/\*+/g, ".*");
  const expression = new RegExp(`^${source}$`, "isu");
  return (text) => expression.test(text);
}

/** Matches a log message that fits any of the patterns. An empty class or number fits all; 1 means 001. */
export function logFilter(patterns: LogPatternSource[]): LogFilter {
  const tests = patterns.map((pattern) => {
    const number = String(pattern.number ?? "");
    return {
      class: wildcard(pattern.class || "*"),
      number: wildcard(/^\d+$/.test(number) ? number.padStart(3, "0") : number || "*"),
    };
  });
  return (message) => tests.some((test) => test.class(message.class) && test.number(message.number));
}

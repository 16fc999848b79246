import { z } from "zod";
import { isRecord, own } from "./collections.ts";
import { suggest } from "./suggest.ts";
import { quote } from "./words.ts";

export type Path = readonly PropertyKey[];

export interface Explanation {
  path: Path;
  message: string;
}

type Issue = z.core.$ZodIssue;

const KINDS: Record<string, string> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "a set of named settings",
  record: "a set of named entries",
};

/** Rewords Zod's issues for someone editing a file. They must come from a parse with `reportInput`. */
export function explainIssues(schema: z.ZodType, issues: readonly Issue[], parent: Path = []): Explanation[] {
  return issues.flatMap((issue): Explanation[] => {
    const path = [...parent, ...issue.path];
    const subject = subjectOf(path);
    const say = (message: string): Explanation[] => [{ path, message: message.trimEnd() }];
    if (issue.input === undefined && issue.code !== "custom") return say(`${subject} is missing.`);

    switch (issue.code) {
      case "unrecognized_keys":
        return issue.keys.map((key) => ({
          path: [...path, key],
          message: `Unknown setting "${key}". ${suggest(key, settingsAt(schema, path))}`.trimEnd(),
        }));
      case "invalid_value":
        return say(
          `${subject} cannot be ${quote(issue.input)}. ${suggest(String(issue.input), issue.values.map(String))}`,
        );
      case "invalid_type": {
        const found = issue.input === null ? "empty" : quote(issue.input);
        const fix = issue.expected === "string" && issue.input !== null ? "Put it in quotes." : "";
        return say(`${subject} must be ${KINDS[issue.expected] ?? issue.expected}, but is ${found}. ${fix}`);
      }
      case "invalid_key":
        return say(`${subject}: ${issue.issues[0]?.message ?? issue.message}`);
      case "invalid_union": {
        const meant = likeliestBranch(issue.errors);
        return meant ? explainIssues(schema, meant, path) : say(`${subject} cannot be ${quote(issue.input)}.`);
      }
      default:
        return say(`${subject}: ${issue.message}`);
    }
  });
}

function subjectOf(path: Path): string {
  const last = path.at(-1);
  if (last === undefined) return "The content";
  return typeof last === "number" ? `Entry ${last + 1} of "${String(path.at(-2) ?? "the list")}"` : `"${String(last)}"`;
}

/** The alternative of the right kind with the fewest faults is the one the writer meant. */
function likeliestBranch(branches: readonly Issue[][]): Issue[] | undefined {
  const wrongKind = (issues: Issue[]): number =>
    Number(issues.some(({ code, path }) => code === "invalid_type" && path.length === 0));
  return branches.toSorted((a, b) => wrongKind(a) - wrongKind(b) || a.length - b.length)[0];
}

function settingsAt(schema: z.ZodType, path: Path): Set<string> {
  const root = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  const alternatives = (node: unknown): Record<string, unknown>[] => {
    if (!isRecord(node)) return [];
    if (typeof node.$ref === "string") return alternatives(own(root.$defs, node.$ref.split("/").at(-1) ?? "") ?? root);
    const options = node.anyOf ?? node.oneOf;
    return Array.isArray(options) ? options.flatMap(alternatives) : [node];
  };
  const settings = (node: Record<string, unknown>): Record<string, unknown> =>
    isRecord(node.properties) ? node.properties : {};

  let nodes = alternatives(root);
  for (const step of path) {
    nodes = nodes.flatMap((node) =>
      alternatives(own(settings(node), String(step)) ?? node.items ?? node.additionalProperties),
    );
  }
  return new Set(nodes.flatMap((node) => Object.keys(settings(node))));
}

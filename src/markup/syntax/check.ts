import { attempt, Problem } from "../../base/problem.ts";
import { suggest, unknownName } from "../../base/suggest.ts";
import { Expression } from "../../expression/expression.ts";
import { converterNamed } from "../run/converters.ts";
import { asCode } from "../run/format.ts";
import { LOOKS } from "../run/looks.ts";
import { ACTIONS, VOCABULARY } from "../view/vocabulary.ts";
import { propertyNamed, specOf, spellingsOf } from "./elements.ts";
import { EVENT_BY_NAME, fixedEventOf } from "./event-names.ts";
import {
  type Binding,
  type Element,
  everyElement,
  everySource,
  lineOf,
  literalOf,
  type Notes,
  type Source,
} from "./tree.ts";

/** What can be read from an element besides its properties. */
const RESULTS: Partial<Record<Element["kind"], string[]>> = {
  evaluation: ["Result"],
  view: ["DisplayItems", "Items", "Count"],
};

/** The faults that show without any data. */
export function check(root: Element, notes: Notes): void {
  for (const element of everyElement(root)) {
    for (const [property, value] of element.properties) {
      const line = lineOf(element, property);
      for (const source of everySource(value))
        if (source.kind === "binding") checkBinding(element, source, line, notes);
      const look = specOf(element.kind).isVisual && LOOKS.get(property);
      if (look && value.kind === "literal" && value.value && look.read(value.value) === undefined)
        notes.warn(line, `"${value.value}" is no ${property}. Write ${look.example}.`);
    }
    checkElement(element, notes);
  }
}

function checkElement(element: Element, notes: Notes): void {
  const { kind, tag, line } = element;
  const need = (...properties: string[]): void => {
    for (const each of properties.filter((one) => !element.properties.has(one)))
      notes.error(line, `<${tag}> needs ${each === "Name" && tag === "KeyValueParameter" ? "Key" : each}.`);
  };
  const oneOf = (property: string, what: string, known: string[]): void => {
    const given = literalOf(element, property);
    need(property);
    if (given && !known.includes(given)) notes.error(lineOf(element, property), unknownName(what, given, known));
  };

  if (kind === "evaluation") {
    need("Expression");
    checkExpression(
      element,
      ["Context", ...element.children.map((each) => literalOf(each, "Name")?.trim() ?? "")],
      notes,
    );
  } else if (kind === "view") {
    need("ItemsSource");
    checkExpression(element, ["Item", "Context"], notes);
  } else if (kind === "parameter") need("Name");
  else if (kind === "behavior" && tag.startsWith("Event")) oneOf("EventName", "event", [...EVENT_BY_NAME.keys()]);
  else if (tag.endsWith("MethodAction")) oneOf("MethodName", "method", ACTIONS);
  else if (tag === "InvokeCommandAction" || fixedEventOf(tag) === "tap") need("Command");
  else if (tag === "ChangePropertyAction") need("PropertyName");
  else if (kind === "image" && literalOf(element, "Source"))
    notes.warn(line, "An image shows a document or a file property of the plant. It loads no address or file name.");
}

function checkExpression(element: Element, names: string[], notes: Notes): void {
  const source = element.properties.get("Expression");
  const code = codeIn(source);
  if (code === undefined) return;
  const result = attempt(() => Expression.of(code, VOCABULARY).expect(names));
  if (result instanceof Problem) notes.error(lineOf(element, "Expression"), `In the expression: ${result.message}`);
}

/** The text of an expression, as far as it is known now. */
function codeIn(source: Source | undefined): string | undefined {
  if (source?.kind === "literal") return source.value || undefined;
  return source?.kind === "resource" && source.target?.kind === "constant"
    ? literalOf(source.target, "Value")
    : undefined;
}

function checkBinding(element: Element, binding: Binding, line: number, notes: Notes): void {
  const { source, converter, parameter } = binding;
  const from = source === "self" ? element : source && "target" in source ? source.target : undefined;
  const [first, ...rest] = binding.path;
  const hasProperties = from ? from.kind !== "constant" : source !== "self" && source?.kind === "reference";
  if (from && hasProperties && first && !first.isIndex) {
    const results = RESULTS[from.kind] ?? [];
    if (!propertyNamed(from.kind, first.name) && !results.includes(first.name))
      notes.warn(
        line,
        `<${from.tag}> has no ${first.name}. ${suggest(first.name, [...results, ...spellingsOf(from.kind)])}`,
      );
  }
  for (const { name } of (hasProperties ? rest : binding.path).filter(({ isIndex }) => !isIndex)) {
    if (VOCABULARY.has(name)) continue;
    const near = suggest(name, VOCABULARY);
    const fix = near.startsWith("Did") ? near : `For a property, write Values[${name}].`;
    notes.warn(line, `Nothing has a member ${name}, so this binding stays empty. ${fix}`);
  }

  if (converter?.kind !== "resource") return;
  const name = converter.target?.tag ?? converter.name;
  if (!converterNamed(name) && converter.target) notes.error(line, `"${converter.name}" is no converter.`);
  const format = codeIn(parameter) ?? binding.format;
  // Only a format that is about the items of a list is sure to be an expression.
  if (format !== undefined && /^[!( ]*(Item\.|Content\[)/.test(format)) {
    const result = attempt(() => Expression.of(asCode(format, ["", ""]), VOCABULARY));
    if (result instanceof Problem) notes.error(line, `In the converter's expression: ${result.message}`);
  }
}

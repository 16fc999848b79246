import { Problem } from "../../base/problem.ts";
import { unknownName } from "../../base/suggest.ts";
import { localName } from "../../base/xml.ts";
import { type Extension, readPath } from "./extension.ts";
import type { Binding, Source } from "./tree.ts";

const MODES = ["OneWay", "TwoWay", "OneTime", "OneWayToSource", "Default"];
const SETTINGS = [
  "Path",
  "Mode",
  "Source",
  "ElementName",
  "RelativeSource",
  "Converter",
  "ConverterParameter",
  "ConverterLanguage",
  "StringFormat",
  "FallbackValue",
  "TargetNullValue",
  "UpdateSourceTrigger",
];
const EXTENSIONS = [
  "Binding",
  "TemplateBinding",
  "StaticResource",
  "ThemeResource",
  "DynamicResource",
  "Reference",
  "Null",
];

const fault = (message: string): Problem => new Problem("invalid_file", message);

/** Gives an attribute's value its meaning, or throws why it has none. */
export function toSource(value: string | Extension): Source {
  if (typeof value === "string") return { kind: "literal", value };
  const name = localName(value.name);
  if (name === "Binding" || name === "TemplateBinding") return toBinding(value);
  if (name === "Null") return { kind: "literal", value: null };
  if (!EXTENSIONS.includes(name)) {
    const hint = name === "Bind" || name === "Static" ? "It needs compiled code. Use {Binding …}." : "";
    throw fault(hint ? `{${value.name}} is not supported. ${hint}` : unknownName("markup extension", name, EXTENSIONS));
  }
  const [target] = value.arguments.values();
  if (typeof target !== "string") throw fault(`{${value.name}} needs a name.`);
  return { kind: name === "Reference" ? "reference" : "resource", name: target };
}

function toBinding({ arguments: given }: Extension): Binding {
  const stray = [...given.keys()].find((key) => key !== "" && !SETTINGS.includes(key));
  if (stray) throw fault(unknownName("binding setting", stray, SETTINGS));
  const text = (key: string): string | undefined => {
    const value = given.get(key);
    if (typeof value === "object") throw fault(`A binding's ${key || "path"} is plain text.`);
    return value;
  };
  const source = (key: string): Source | undefined => {
    const value = given.get(key);
    return value === undefined ? undefined : toSource(value);
  };
  const origin = (): Binding["source"] => {
    const [element, relative] = [text("ElementName"), given.get("RelativeSource") ?? given.get("Source")];
    if (element !== undefined) return { kind: "reference", name: element };
    if (typeof relative !== "object" || relative.name !== "RelativeSource") return source("Source");
    const [kind] = relative.arguments.values();
    if (kind === "Self") return "self";
    if (kind === "TemplatedParent") return undefined;
    throw fault("RelativeSource can be Self or TemplatedParent. Give any other element a name, and use ElementName.");
  };

  const mode = text("Mode") ?? "Default";
  if (!MODES.includes(mode)) throw fault(unknownName("binding mode", mode, MODES));
  return {
    kind: "binding",
    path: readPath(text("Path") ?? text("") ?? ""),
    source: origin(),
    isTwoWay: mode === "Default" ? undefined : mode === "TwoWay" || mode === "OneWayToSource",
    converter: source("Converter"),
    parameter: source("ConverterParameter"),
    format: text("StringFormat"),
    fallback: source("FallbackValue"),
    whenNull: source("TargetNullValue"),
  };
}

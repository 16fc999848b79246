// The manual's YAML, XML, XAML and JSON, read by the code that reads a project's.
import { readFileSync } from "node:fs";
import { parse, stringify } from "yaml";
import { isRecord } from "../../src/base/collections.ts";
import { MappingFile } from "../../src/exchange/import/mapping.ts";
import { compileXmlMapping } from "../../src/exchange/xml/mapping.ts";
import { parseSettingsXml } from "../../src/exchange/xml/tree.ts";
import { compileInterfaces } from "../../src/hub/config/compile.ts";
import { interfacesSchema } from "../../src/hub/config/source-schema.ts";
import { checkTemplate } from "../../src/markup/check.ts";
import { compileModel } from "../../src/model/compile.ts";
import { Model } from "../../src/model/model.ts";
import { modelSchema } from "../../src/model/source-schema.ts";
import { commandLine } from "../support/cli.ts";
import { folderWith } from "../support/places.ts";
import { faultsOf } from "./pages.ts";

const GIVEN = "test/docs/given";
const givenText = (name) => readFileSync(`${GIVEN}/${name}`, "utf8");
const givenModel = () => new Model(compileModel("model.yaml", givenText("model.yaml")));
const overGiven = (name, source) => stringify(merged(parse(givenText(name)), source));

/** An example shows only what its section is about. It is laid over `given/`, at the path in its mark `at`. */
export function settingFaults({ blocks }) {
  let xmlMapping;
  return faultsOf(blocks, async ({ language, marks, text }) => {
    // A block with a file name is part of a project that the tutorial's test runs.
    if (marks.unchecked || marks.file) return;
    if (language === "json") JSON.parse(text);
    if (language === "yaml") checkYaml(placed(parse(text), marks.at));
    if (language !== "xml" && language !== "xaml") return;
    if (text.startsWith("<UbikXMLMap")) {
      xmlMapping = text;
      compileXmlMapping("mapping", parseSettingsXml(text), "Import", givenModel());
    } else if (text.startsWith("<UbikXMLData")) await checkXmlData(xmlMapping, text);
    else checkMarkup(text);
  });
}

function placed(value, path) {
  return (path?.split(".") ?? []).reduceRight((inner, key) => ({ [key]: inner }), value);
}

function merged(base, over) {
  // A path such as "steps.0" leads into a list.
  if (Array.isArray(base) && isRecord(over)) return base.map((item, index) => merged(item, over[index] ?? item));
  if (!isRecord(base) || !isRecord(over)) return over;
  return {
    ...base,
    ...Object.fromEntries(Object.entries(over).map(([key, value]) => [key, merged(base[key], value)])),
  };
}

function checkYaml(source) {
  const fits = ({ shape }) => Object.keys(source).every((key) => key in shape);
  // Both files have `rights`: the model as a list, the interfaces by group.
  if (fits(modelSchema) && !isRecord(source.rights)) compileModel("model.yaml", overGiven("model.yaml", source));
  else if (fits(interfacesSchema)) checkInterfaces(overGiven("interfaces.yaml", source));
  else if ("class" in source) new MappingFile("mapping", stringify(source)).compile(givenModel());
  else throw new Error("This is no model, mapping or interfaces file. Say where it belongs, as in ```yaml at=classes.");
}

function checkInterfaces(text) {
  const { handlers, mappers, variables } = parse(givenText("project.yaml"));
  const idle = (names) => Object.fromEntries(names.map((name) => [name, () => ({})]));
  const step = (kind) => () => ({ kind, run() {} });
  compileInterfaces("interfaces.yaml", text, {
    directory: folderWith({ "sap/schemas/.keep": "" }),
    code: { handlers: idle(handlers), mappers: idle(mappers), rfcDrivers: { sdk: class {} } },
    variables,
    importStep: step("local"),
    exportStep: step("remote"),
  });
}

function checkMarkup(text) {
  const [fault] = checkTemplate({ "Example.xaml": text }, "Example.xaml");
  if (fault) throw new Error(`In line ${fault.line}: ${fault.message}`);
}

async function checkXmlData(mapping, data) {
  const walkdown = commandLine(
    folderWith({ "model.yaml": givenText("model.yaml"), "map.xml": mapping, "data.xml": data }),
  );
  await walkdown.ok("model", "release");
  await walkdown.ok("import", "data.xml", "--mapping", "map.xml");
}

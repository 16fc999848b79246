import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { attempt, type Problem } from "../base/problem.ts";
import type { Model } from "../model/model.ts";
import { MappingFile } from "./import/mapping.ts";
import { unreadable } from "./input.ts";
import { decodeText, inFile } from "./text.ts";
import { type Element, encodingHints, parseSettingsXml } from "./xml/tree.ts";

export interface XmlMappingFile {
  name: string;
  root: Element;
}

/** A table's mapping in YAML, or a `<UbikXMLMap>`, told apart by what is in the file. */
export function readMappingFile(path: string): MappingFile | XmlMappingFile {
  return readSettings(path, (text) =>
    text.trimStart().startsWith("<") ? { name: path, root: parseSettingsXml(text) } : new MappingFile(path, text),
  );
}

/** The mappings for tables in a project's mappings/, each as it fits this model or with its fault. */
export function tableMappingsIn(directory: string, model: Model): (MappingFile | Problem)[] {
  const folder = join(directory, "mappings");
  const names = (existsSync(folder) ? readdirSync(folder) : []).filter((name) => /\.ya?ml$/i.test(name)).sort();
  return names.map((name) =>
    attempt(() => {
      const mapping = readSettings(join(folder, name), (text) => new MappingFile(`mappings/${name}`, text));
      mapping.compile(model);
      return mapping;
    }),
  );
}

/** Gives `parse` the text of a small file, and puts the file's name on its faults. */
export function readSettings<T>(path: string, parse: (text: string) => T): T {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (cause) {
    throw unreadable(path, cause);
  }
  try {
    return parse(decodeText(bytes, encodingHints(bytes)).text);
  } catch (error) {
    throw inFile(path, error);
  }
}

import { MappingFile } from "./import/mapping.ts";
import { readTextFile } from "./text.ts";
import { type Element, readSettingsXml } from "./xml/tree.ts";

export interface XmlMappingFile {
  name: string;
  root: Element;
}

/** A table's mapping in YAML, or a `<UbikXMLMap>`, told apart by what is in the file. */
export async function readMappingFile(path: string): Promise<MappingFile | XmlMappingFile> {
  const text = /\.xml$/i.test(path) ? "<" : (await readTextFile(path)).text;
  return text.trimStart().startsWith("<")
    ? { name: path, root: await readSettingsXml(path) }
    : new MappingFile(path, text);
}

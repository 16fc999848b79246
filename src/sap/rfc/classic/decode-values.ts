import type { Json } from "../../../base/json.ts";
import type { FunctionDescription } from "../../abap/types.ts";
import { abapToJson } from "../../abap/values.ts";
import type { Element } from "./deep-xml.ts";
import { decodeFlat } from "./layout.ts";
import type { Message } from "./message.ts";
import { readParameter } from "./parameters.ts";
import { usualCodec } from "./usual-structures.ts";

/** A message's parameters and tables, by their types where the description has them, and else by their looks. */
export function describeValues(message: Message, description: FunctionDescription | undefined): Record<string, Json> {
  const parameters = new Map<string, Json>();
  const tables = new Map<string, Json>();
  const put = (name: string, guess: () => Json): void => {
    const parameter = description?.parameters.find((each) => each.name === name);
    const value = parameter ? abapToJson(readParameter(parameter, message)) : guess();
    (Array.isArray(value) ? tables : parameters).set(name, value);
  };
  for (const [name, bytes] of message.values) put(name, () => guessValue(bytes, name));
  for (const [name, root] of message.documents) put(name, () => (root.children.length > 0 ? guessElement(root) : []));
  for (const [name, rows] of message.tables) put(name, () => rows.map((row) => guessValue(row, name)));
  const edits = message.edits.map(({ id, action, ...edit }) => ({
    table: id,
    action,
    ...("position" in edit ? { position: edit.position } : { rows: edit.rows.map((row) => guessValue(row)) }),
    ...("row" in edit && { row: guessValue(edit.row) }),
  }));
  return {
    parameters: Object.fromEntries(parameters),
    tables: Object.fromEntries(tables),
    ...(edits.length > 0 && { edits }),
  };
}

function guessElement({ text, children }: Element): Json {
  if (children.length === 0) return text;
  if (children.every(({ name }) => name === "item")) return children.map(guessElement);
  return Object.fromEntries(children.map((child) => [child.name, guessElement(child)]));
}

/** Text where it reads as text, a number where it has an integer's size, and else the bytes with the words in them. */
function guessValue(bytes: Buffer, parameter = ""): Json {
  const codec = usualCodec(parameter, bytes.length);
  if (codec) return abapToJson(decodeFlat(codec, bytes));
  const wide = bytes.toString("utf16le");
  if (bytes.length % 2 === 0 && !/\p{C}/u.test(wide) && /^$|[ -~]/.test(wide)) return wide.trimEnd();
  if (bytes.length === 4) return bytes.readInt32LE();
  const narrow = bytes.toString("utf8", 0, bytes.length - 1);
  if (bytes.at(-1) === 0 && !/[^\P{C}\s]|\ufffd/u.test(narrow)) return narrow;
  const words = wide.match(/[!-~][ -~]*/g) ?? [];
  return { hex: bytes.toString("hex"), text: words.join(" ").replace(/ +/g, " ").trim() };
}

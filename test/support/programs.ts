import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

export const PATH_FOLDERS = (process.env.PATH ?? "").split(delimiter).filter(Boolean);

/** The program's path in the first of the folders that holds it. */
export function findProgram(name, folders = PATH_FOLDERS) {
  const file = process.platform === "win32" ? `${name}.exe` : name;
  return folders.map((folder) => join(folder, file)).find((path) => existsSync(path));
}

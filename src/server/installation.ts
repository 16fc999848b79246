import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** A path inside the installed package, whether this runs from `src/` or from `dist/`. */
export function packagePath(relative: string): string {
  return fileURLToPath(new URL(`../../${relative}`, import.meta.url));
}

export const VERSION = (JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as { version: string }).version;

import { existsSync } from "node:fs";
import { resolve } from "node:path";

export const DATA = resolve(process.env.WALKDOWN_DATA ?? "../shared/data");
if (!existsSync(DATA)) throw new Error(`${DATA} is missing. Set WALKDOWN_DATA; CONTRIBUTING.md names the files.`);

import { existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./setup.js";

export const EXAMPLE = "plant";

/** Creates the example under another name first, so that a first start which is interrupted leaves no half plant. */
export function ensureExample() {
  if (existsSync(join(root, EXAMPLE))) return;
  console.error(`Creating the example plant in ${EXAMPLE}/.`);
  const draft = join(root, `${EXAMPLE}.new`);
  rmSync(draft, { recursive: true, force: true });
  run(process.execPath, ["bin/walkdown.js", "init", draft, "--example", "plant"], {
    stdio: ["ignore", "ignore", "inherit"],
  });
  renameSync(draft, join(root, EXAMPLE));
}

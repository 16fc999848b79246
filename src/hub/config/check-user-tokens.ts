import type { Compilation } from "./compilation.ts";
import { textsNamed } from "./texts.ts";

export function checkUserTokens(compilation: Compilation): void {
  const { externalAuth } = compilation.surroundings.code;
  for (const { path, text } of textsNamed("userToken", compilation.source)) {
    if (path.at(-2) === "auth") compilation.find(path, "externalAuth in walkdown.config.ts named", externalAuth, text);
  }
}

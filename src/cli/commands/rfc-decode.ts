import { buffer } from "node:stream/consumers";
import type { Command } from "commander";
import { stringify } from "yaml";
import { attempt, Problem } from "../../base/problem.ts";
import { YamlFile } from "../../base/yaml-file.ts";
import { readAnyFile } from "../../exchange/input.ts";
import { readTextFile } from "../../exchange/text.ts";
import type { FunctionDescription } from "../../sap/abap/types.ts";
import { decodeFrames } from "../../sap/rfc/classic/decode.ts";
import { functionDescription } from "../../sap/rfc/tools/description-schema.ts";
import { repeated } from "../context.ts";
import { plain, report } from "../output.ts";

export function addDecodeCommand(rfc: Command): void {
  rfc
    .command("decode")
    .description("print the function, parameters, tables or error in recorded frames")
    .argument("<file>", "the bytes of one direction of a connection, or - for standard input")
    .option(
      "--description <file>",
      "from `rfc describe --json`, to read values by their types; may be repeated",
      repeated,
    )
    .option("--json", "print {kind, function, parameters, tables, error, …}")
    .action(async (file: string, { description = [], json }: { description?: string[]; json?: boolean }) => {
      const descriptions: FunctionDescription[] = [];
      for (const path of description) {
        descriptions.push(new YamlFile(path, (await readTextFile(path)).text).read(functionDescription));
      }
      const bytes = file === "-" ? await buffer(process.stdin) : await readAnyFile(file);
      const decoded = attempt(() => decodeFrames(bytes, descriptions));
      if (decoded instanceof Problem) throw new Problem("invalid_file", plain(`${file}: ${decoded.message}`));
      report(json, decoded, () =>
        console.log(stringify(decoded, { lineWidth: 0 }).trimEnd().split("\n").map(plain).join("\n")),
      );
    });
}

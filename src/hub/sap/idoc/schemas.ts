import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { codeOf, messageOf, Problem } from "../../../base/problem.ts";
import { ALEAUD01 } from "../../../sap/idoc/audit.ts";
import { readIdocSchema } from "../../../sap/idoc/read-schema.ts";
import type { IdocSchema } from "../../../sap/idoc/schema.ts";
import type { Compilation } from "../../config/compilation.ts";

const loaded = new WeakMap<Compilation, IdocSchema[]>();

/** The project's schemas, which steps, business objects and the intake share. Its own ALEAUD01 comes before ours. */
export function idocSchemasOf(compilation: Compilation): IdocSchema[] {
  const schemas = loaded.get(compilation) ?? [...load(compilation), ALEAUD01];
  loaded.set(compilation, schemas);
  return schemas;
}

function load({ file, source, surroundings }: Compilation): IdocSchema[] {
  const origins = new Map<string, string>();
  const read = (name: string): IdocSchema[] => {
    const path = resolve(surroundings.directory, name);
    if (naming(name, () => statSync(path)).isDirectory()) {
      const names = readdirSync(path).filter((each) => /^[^.].*\.(xsd|wsdl)$/i.test(each));
      return names.sort().flatMap((each) => read(join(name, each)));
    }
    const schema = naming(name, () => readIdocSchema(readFileSync(path)));
    const earlier = origins.get(schema.name);
    if (earlier) throw new Problem("invalid_file", `Both ${earlier} and ${name} describe ${schema.name}. Keep one.`);
    origins.set(schema.name, name);
    return [schema];
  };
  return source.idocs.schemas.flatMap((name, index) => file.check(["idocs", "schemas", index], () => read(name)) ?? []);
}

function naming<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    const reason = codeOf(cause) === "ENOENT" ? "There is no such file or folder." : messageOf(cause);
    throw new Problem("invalid_file", `${name}: ${reason}`, { cause });
  }
}

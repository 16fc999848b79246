import { isAsyncFunction } from "node:util/types";
import { own } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import type { Path } from "../../base/schema-issues.ts";
import { unknownName } from "../../base/suggest.ts";
import type { YamlFile } from "../../base/yaml-file.ts";
import type { Assignees } from "../definitions.ts";
import type { Handler, HubCode } from "../handlers.ts";
import { PayloadPath } from "../payload/path.ts";
import type { LocalAction, RemoteAction } from "../steps/step.ts";
import type { Variables } from "../steps/template.ts";
import type { DestinationSource } from "./destination-schema.ts";
import type { InterfacesSource } from "./source-schema.ts";
import type { ExportSource, ImportSource } from "./step-schema.ts";

/** What a project gives the hub besides `interfaces.yaml`. */
export interface Surroundings {
  directory: string;
  code: HubCode;
  variables: Variables;
  /** Imports and exports are the exchange's job, which stands above the hub. */
  importStep(source: ImportSource): LocalAction;
  exportStep(source: ExportSource): RemoteAction;
}

/** What a step takes from its interface. A business object's steps have none of it. */
export interface StepSetting {
  destination?: DestinationSource | undefined;
  destinationName?: string | undefined;
  /** The index fields, which placeholders may name. */
  fields?: string[];
}

export interface StepPlace extends StepSetting {
  compilation: Compilation;
  path: Path;
}

/** Resolves the names in an interfaces file, and files a fault for each that leads nowhere. */
export class Compilation {
  readonly approvers: Assignees[] = [];
  /** Each ends connections that steps keep between messages. */
  readonly closers: (() => Promise<void>)[] = [];

  constructor(
    readonly file: YamlFile,
    readonly source: InterfacesSource,
    readonly surroundings: Surroundings,
  ) {}

  find<T>(path: Path, what: string, table: Record<string, T> | undefined, name: string | undefined): T | undefined {
    if (name === undefined) return undefined;
    const found = own(table, name);
    if (found === undefined) this.file.fault(path, unknownName(what, name, Object.keys(table ?? {})));
    return found;
  }

  handler(path: Path, name: string | undefined): Handler | undefined {
    return this.find(path, "handler in walkdown.config.ts named", this.surroundings.code.handlers, name);
  }

  /** Mappers name their own types. What one returns is checked, or made JSON, where it is used. */
  mapper<Result>(path: Path, name: string | undefined): ((payload: Json) => Result) | undefined {
    const found = this.find(path, "mapper in walkdown.config.ts named", this.surroundings.code.mappers, name);
    return found as ((payload: Json) => Result) | undefined;
  }

  /** For a mapper that runs while a message is being accepted, where nothing can wait for it. */
  immediateMapper<Result>(path: Path, name: string | undefined): ((payload: Json) => Result) | undefined {
    const mapper = this.mapper<Result>(path, name);
    if (mapper && isAsyncFunction(mapper)) this.file.fault(path, `The mapper ${name} must not be async here.`);
    return mapper;
  }

  payloadPath(path: Path, text: string | undefined): PayloadPath | undefined {
    return text === undefined ? undefined : this.file.check(path, () => new PayloadPath(text));
  }
}

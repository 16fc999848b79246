import { own } from "../../base/collections.ts";
import type { Path } from "../../base/schema-issues.ts";
import { unknownName } from "../../base/suggest.ts";
import type { HubDefinition } from "../definitions.ts";
import { Catalog, type ObjectType } from "../objects/catalog.ts";
import { confirmStep, dispatchStep, reportStep, routeStep, unwrapStep } from "../objects/steps.ts";
import { compileSchema } from "../payload/schema.ts";
import { modelOf } from "../sap/idoc/model.ts";
import { idocSchemasOf } from "../sap/idoc/schemas.ts";
import { handlerStep } from "../steps/coded.ts";
import type { Step } from "../steps/step.ts";
import type { Compilation } from "./compilation.ts";
import { compileSteps, type PlacedStep, placed } from "./compile-steps.ts";
import type { ObjectVersionSource } from "./object-schema.ts";
import { type StepSource, step } from "./step-schema.ts";

type Direction = "inbound" | "outbound";

/** The standard workflows. A workflow of the same name in the file replaces one; any other needs the same parts. */
const STANDARD: Record<Direction, NonNullable<StepSource["object"]>[]> = {
  inbound: ["map", "post", "report"],
  outbound: ["map", "dispatch", "confirm"],
};

export function compileCatalog(compilation: Compilation): Catalog {
  const types = Object.entries(compilation.source.businessObjects).flatMap(([type, versions]) =>
    Object.entries(versions).map(([version, source]): ObjectType => {
      const path = ["businessObjects", type, version];
      const { schema, description, attributes } = source;
      return {
        type,
        version: Number(version),
        description,
        attributes,
        isIdoc: source.idoc !== undefined,
        schema: schema ?? (source.idoc && modelOf(source.idoc, idocSchemasOf(compilation))),
        checkSchema: schema && compilation.file.check([...path, "schema"], () => compileSchema(schema)),
        idPath: compilation.payloadPath([...path, "id"], source.id),
        inbound: source.inbound && compileWorkflow(compilation, path, source, "inbound"),
        outbound: compileWorkflow(compilation, path, source, "outbound"),
      };
    }),
  );
  return new Catalog(types);
}

export function compileProxies({
  file,
  source,
  surroundings,
}: Compilation): Pick<HubDefinition, "proxies" | "proxyTypes"> {
  const proxyTypes: HubDefinition["proxyTypes"] = new Map();
  const hasObjects = Object.keys(source.businessObjects).length > 0;
  for (const [name, handler] of Object.entries((hasObjects && surroundings.code.handlers) || {})) {
    const action = handlerStep(handler);
    if (action.kind === "remote") proxyTypes.set(name, { ...action, idempotent: action.idempotent === true });
  }
  for (const [id, { type = "http", object_types = [] }] of Object.entries(source.proxies)) {
    if (type !== "http" && !proxyTypes.has(type)) {
      file.fault(
        ["proxies", id, "type"],
        unknownName("proxy type or remote handler", type, ["http", ...proxyTypes.keys()]),
      );
    }
    for (const name of object_types.filter((each) => !own(source.businessObjects, each))) {
      file.fault(
        ["proxies", id, "object_types"],
        unknownName("business object", name, Object.keys(source.businessObjects)),
      );
    }
  }
  return { proxies: new Map(Object.entries(source.proxies)), proxyTypes };
}

/** The workflow's steps, with each `object` step replaced by what it means for this business object. */
function compileWorkflow(
  compilation: Compilation,
  objectPath: Path,
  object: ObjectVersionSource,
  direction: Direction,
): Step[] {
  const path = [...objectPath, direction];
  const { workflow: name = direction, mapper } = object[direction] ?? {};
  const declared = own(compilation.source.workflows, name);
  if (!declared && name !== direction) {
    compilation.file.fault(
      [...path, "workflow"],
      unknownName("workflow", name, [direction, ...Object.keys(compilation.source.workflows)]),
    );
    return [];
  }
  const steps = declared
    ? placed(["workflows", name, "steps"], declared.steps)
    : STANDARD[direction].map((kind) => ({ path, source: step.parse({ object: kind }) }));
  const kinds = steps.flatMap(({ source }) => source.object ?? []);
  if (kinds.join() !== STANDARD[direction].join()) {
    const wanted = STANDARD[direction].map((kind) => `"object: ${kind}"`).join(", ");
    compilation.file.fault(
      ["workflows", name],
      `An ${direction} workflow needs the steps ${wanted}, once each and in this order.`,
    );
    return [];
  }

  const nameOf = (kind: StepSource["object"]): string =>
    steps.find(({ source }) => source.object === kind)?.source.name ?? kind ?? "";
  const expanded = steps.flatMap(({ path: place, source }): PlacedStep[] => {
    const as = (action: Step["action"], changes: Partial<StepSource> = {}): PlacedStep => ({
      path: place,
      source: { ...source, name: nameOf(source.object), ...changes },
      action,
    });
    switch (source.object) {
      case "map":
        return [
          as(unwrapStep(compilation.mapper([...path, "mapper"], mapper)), {
            restartAlways: source.restartAlways ?? true,
          }),
        ];
      case "post":
        return postSteps([...path, "steps"], object.inbound?.steps ?? [], nameOf("post"), source.next);
      case "report":
        return [as(reportStep)];
      case "dispatch":
        // The step's name goes to the routing, so that going back to it routes anew.
        return [as(routeStep, { next: undefined }), as(dispatchStep, { name: `${nameOf("dispatch")}-send` })];
      case "confirm":
        return [as(confirmStep(nameOf("dispatch"), source.within))];
      default: {
        // A rejected inbound object is still reported to its sender.
        const { approval } = source;
        const rejected = approval?.rejected ?? (direction === "inbound" ? nameOf("report") : undefined);
        return [{ path: place, source: approval ? { ...source, approval: { ...approval, rejected } } : source }];
      }
    }
  });
  return compileSteps(compilation, expanded);
}

/** The first takes the name of the `post` step and the last its `next`, so that the workflow can refer to them. */
function postSteps(path: Path, sources: StepSource[], name: string, next: string | undefined): PlacedStep[] {
  return placed(
    path,
    sources.map((source, index) => ({
      ...source,
      name: source.name ?? (index === 0 ? name : undefined),
      next: source.next ?? (index === sources.length - 1 ? next : undefined),
    })),
  );
}

import type { Path } from "../../../base/schema-issues.ts";
import { unknownName } from "../../../base/suggest.ts";
import type { IdocSchema } from "../../../sap/idoc/schema.ts";
import type { Compilation } from "../../config/compilation.ts";
import type { InterfaceDefinition } from "../../definitions.ts";
import type { Catalog } from "../../objects/catalog.ts";
import { INBOUND } from "../../objects/names.ts";
import { reportOutcomes } from "./audit-out.ts";
import { areRivals, type Claim, conditionsOf } from "./claims.ts";
import { AUDITS } from "./names.ts";
import type { IdocClaimSource } from "./schema.ts";
import { idocSchemasOf } from "./schemas.ts";

export interface IdocIntake {
  /** Those with more conditions first. */
  claims: Claim[];
  schemas: IdocSchema[];
  /** For files and requests that do not mark their own. */
  encoding: string | undefined;
}

export function compileIdocIntake(
  compilation: Compilation,
  catalog: Catalog,
  interfaces: ReadonlyMap<string, InterfaceDefinition>,
): IdocIntake {
  const { file, source } = compilation;
  const claims: Claim[] = [];
  const add = (path: Path, claimed: IdocClaimSource, target: Pick<Claim, "interface" | "object">): void => {
    const claim = { ...target, conditions: conditionsOf(claimed), audit: claimed.audit };
    const rival = claims.find((each) => areRivals(each, claim));
    if (rival) {
      const name = rival.object?.type ?? rival.interface;
      file.fault(path, `${name} claims some of these IDocs too. Give one of the two more conditions.`);
    }
    if (claim.audit !== undefined && !interfaces.has(claim.audit)) {
      file.fault([...path, "audit"], unknownName("interface", claim.audit, interfaces.keys()));
    }
    claims.push(claim);
  };

  for (const section of ["interfaces", "workflows"] as const) {
    for (const [name, { idoc, processing, steps }] of Object.entries(source[section])) {
      if (processing === "synchronous" && steps.some((step) => step.idoc?.audit)) {
        file.fault([section, name, "processing"], "A synchronous caller cannot wait for an ALEAUD. Make it automatic.");
      }
      if (!idoc) continue;
      const path = [section, name, "idoc"];
      if (processing === "synchronous") file.fault(path, "SAP does not wait for an IDoc's result. Make it automatic.");
      add(path, idoc, { interface: name });
    }
  }
  for (const [type, versions] of Object.entries(source.businessObjects)) {
    // As when a sender names no version, only the newest is chosen.
    const object = Object.keys(versions).length > 0 ? catalog.find(type) : undefined;
    const idoc = object && versions[object.version]?.idoc;
    if (!object || !idoc) continue;
    const path = ["businessObjects", type, String(object.version), "idoc"];
    if (!object.inbound) file.fault(path, `${type} needs "inbound" to take IDocs.`);
    add(path, idoc, { interface: INBOUND, object });
  }

  for (const name of new Set(claims.filter(({ audit }) => audit).map((claim) => claim.interface))) {
    const definition = interfaces.get(name);
    if (definition) reportOutcomes(definition);
  }
  const standard = { interface: AUDITS, conditions: conditionsOf({ messageType: ["ALEAUD"] }), audit: undefined };
  if (interfaces.has(AUDITS)) claims.push(standard);
  return {
    claims: claims.sort((a, b) => b.conditions.length - a.conditions.length),
    schemas: idocSchemasOf(compilation),
    encoding: source.idocs.encoding,
  };
}

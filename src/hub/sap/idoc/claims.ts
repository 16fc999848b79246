import type { IdocFields } from "../../../sap/idoc/idoc.ts";
import type { ObjectType } from "../../objects/catalog.ts";
import type { IdocClaimSource, IdocCondition } from "./schema.ts";

const CONTROL_FIELDS: Record<IdocCondition, string> = {
  messageType: "MESTYP",
  basicType: "IDOCTYP",
  extension: "CIMTYP",
  sender: "SNDPRN",
};

export interface Claim {
  interface: string;
  /** For a business object, which travels in an envelope. */
  object?: ObjectType | undefined;
  conditions: { field: string; values: string[] }[];
  audit: string | undefined;
}

export function conditionsOf(source: IdocClaimSource): Claim["conditions"] {
  return (Object.keys(CONTROL_FIELDS) as IdocCondition[]).flatMap((name) => {
    const values = source[name]?.map((value) => value.toUpperCase());
    return values ? [{ field: CONTROL_FIELDS[name], values }] : [];
  });
}

export function meets(control: IdocFields, { conditions }: Claim): boolean {
  return conditions.every(({ field, values }) => values.includes((control[field] ?? "").toUpperCase()));
}

/** The claim with more conditions wins, so two that have as many must exclude each other. */
export function areRivals(one: Claim, other: Claim): boolean {
  const excludes = ({ field, values }: Claim["conditions"][number]): boolean =>
    other.conditions.some((each) => each.field === field && !each.values.some((value) => values.includes(value)));
  return one.conditions.length === other.conditions.length && !one.conditions.some(excludes);
}

export function describeKind({ MESTYP = "none", IDOCTYP = "none", CIMTYP, SNDPRN }: IdocFields): string {
  const parts = [`message type ${MESTYP}`, `basic type ${IDOCTYP}`, CIMTYP && `extension ${CIMTYP}`];
  return parts.filter(Boolean).join(", ") + (SNDPRN ? ` from ${SNDPRN}` : "");
}

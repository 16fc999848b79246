import { v7 as newId } from "uuid";
import { fromStored } from "../base/json.ts";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import { quote } from "../base/words.ts";

export interface NewPrincipal {
  name: string;
  admin?: boolean | undefined;
  groups?: string[] | undefined;
}

/** The columns that users and tokens share. */
interface PrincipalRow {
  id: string;
  name: string;
  admin: number;
  groups: string;
}

const NAME = /^[\p{L}\d][\p{L}\d @._-]{0,99}$/u;

export function toPrincipal({ id, name, admin, groups }: PrincipalRow): Principal {
  return { id, name, admin: admin === 1, groups: fromStored(groups) };
}

export function newPrincipalRow({ name, admin, groups = [] }: NewPrincipal): PrincipalRow & { created_at: number } {
  if (!NAME.test(name)) {
    throw new Problem("invalid_value", `${quote(name)} is no name: use up to 100 letters, digits, spaces and @ . _ -`);
  }
  return { id: newId(), name, admin: admin ? 1 : 0, groups: JSON.stringify(groups), created_at: Date.now() };
}

export function describeRights({ admin, groups }: Principal): string {
  return `${admin ? "administrator; " : ""}groups: ${groups.join(", ") || "none"}`;
}

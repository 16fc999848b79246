import type { Principal } from "../base/principal.ts";

export interface SignedInUser extends Principal {
  /** Whether the Cockpit has anything to show them. */
  cockpit: boolean;
}

import type { Principal } from "../base/principal.ts";

export interface SignedInUser extends Principal {
  /** Whether the Cockpit has anything to show them. */
  cockpit: boolean;
  /** The model has properties that need the password again, so the app must be able to check it offline. */
  reauthenticates?: boolean | undefined;
  /** Present when the server has map tiles. */
  map?: { attribution: string } | undefined;
}

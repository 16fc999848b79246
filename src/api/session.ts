import type { Principal } from "../base/principal.ts";

export interface SignedInUser extends Principal {
  /** Whether the Cockpit has anything to show them. */
  cockpit: boolean;
  /** The model has properties that need the password again, so the app must be able to check it offline. */
  reauthenticates?: boolean | undefined;
  /** Present when the server has map tiles. */
  map?: { attribution: string } | undefined;
  /** Present when the session came from an identity provider. */
  signOn?: (Labelled & { allowsPin: boolean }) | undefined;
  /** The external systems that the server acts in for this user. */
  connections?: (Labelled & { isConnected: boolean })[] | undefined;
}

export interface Labelled {
  name: string;
  label: string;
}

export interface SignInMethods {
  passwords: boolean;
  providers: Labelled[];
}

/** Carries the end of a visit to a provider to the app. In the address, anyone could word it. It holds no secret. */
export const OUTCOME_COOKIE = "walkdown_sign_on_outcome";

export type SignOnPurpose = "signIn" | "confirm" | "connect";

export type SignOnFault = "expired" | "declined" | "invalid" | "unreachable" | "refused" | "name_taken" | "other_user";

export type SignOnOutcome =
  | {
      purpose: SignOnPurpose;
      user: string;
      /** The provider has asked for the user's credentials just now. */
      isFresh: boolean;
    }
  | { fault: SignOnFault; note?: string | undefined };

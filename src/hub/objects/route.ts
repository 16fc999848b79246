import type { StepState } from "../handlers.ts";

/** Where an outbound object goes. Kept in the state, so that every try of the dispatch goes to the same place. */
export type Route = { organization_id: string; object_connection_id: string | null; idempotent: boolean };

export function routeIn(state: StepState | undefined): Route | undefined {
  return state?.route as Route | undefined;
}

import type { Hub } from "../setup.ts";

export const HEARTBEAT_MS = 1000;
/** A worker that is silent for this long counts as dead. If it was not, the committer's fence keeps it harmless. */
const LEASE_MS = 4000;
/** A longer gap between two renewals is more than a slow moment. */
const LONGEST_GAP_MS = LEASE_MS - HEARTBEAT_MS;

/** A worker's sign of life. */
export class Lease {
  #renewedAt: number | undefined;
  #steadyFrom = 0;

  constructor(
    private readonly hub: Hub,
    readonly worker: string,
  ) {}

  /**
   * Whether this worker may take others for dead. What kept it from the database may have kept them too, so after a gap
   * they get one whole lease to come back.
   */
  get isSteady(): boolean {
    const now = performance.now();
    return this.#renewedAt !== undefined && now - this.#renewedAt < LONGEST_GAP_MS && now >= this.#steadyFrom;
  }

  async renew(): Promise<void> {
    await this.hub.database.write((tx) =>
      tx.insertMany(
        "hub_workers",
        [{ id: this.worker, alive_until: Date.now() + LEASE_MS }],
        "on conflict (id) do update set alive_until = excluded.alive_until",
      ),
    );
    const now = performance.now();
    if (now - (this.#renewedAt ?? now) >= LONGEST_GAP_MS) this.#steadyFrom = now + LEASE_MS;
    this.#renewedAt = now;
  }

  async end(): Promise<void> {
    await this.hub.database.write(({ db }) => db.deleteFrom("hub_workers").where("id", "=", this.worker).execute());
  }
}

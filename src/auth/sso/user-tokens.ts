import { setTimeout as sleep } from "node:timers/promises";
import { own } from "../../base/collections.ts";
import { fromStored } from "../../base/json.ts";
import { attempt, messageOf, Problem } from "../../base/problem.ts";
import type { SyncOperation, UserTokenPort } from "../../hub/acting.ts";
import { seal, unseal } from "../../hub/objects/sealed.ts";
import type { Variables } from "../../hub/steps/template.ts";
import type { Model } from "../../model/model.ts";
import type { Database } from "../../store/database.ts";
import type { TokenSet } from "./provider.ts";
import type { ExternalAuth } from "./settings.ts";

/** A token must outlast the call that it is for. */
const MARGIN_MS = 30_000;
/** Longer than discovery and the renewal may take together. */
const RENEWAL_LEASE_MS = 25_000;
const RENEWAL_POLL_MS = 100;

type Renew = (settings: ExternalAuth, refresh: string) => Promise<TokenSet | undefined>;

interface Held extends TokenSet {
  sealed: string;
}

/** Users' tokens for external systems: encrypted in the database, and renewed when they run out. */
export class UserTokens implements UserTokenPort {
  constructor(
    private readonly settings: Record<string, ExternalAuth>,
    private readonly database: Database,
    private readonly variables: Variables,
    private readonly renew: Renew,
  ) {}

  namesFor(model: Model, className: string, operation: SyncOperation): string[] {
    return Object.entries(this.settings)
      .filter(([, { operations }]) => operations?.includes(operation) ?? true)
      .filter(([, { classes }]) => classes.some((each) => model.isA(className, each)))
      .map(([name]) => name);
  }

  async keep(userId: string, name: string, tokens: TokenSet): Promise<void> {
    const row = { user_id: userId, name, sealed: this.#seal(userId, name, tokens), renewing_until: 0 };
    const replace = "on conflict (user_id, name) do update set sealed = excluded.sealed, renewing_until = 0";
    await this.database.write((tx) => tx.insertMany("user_tokens", [row], replace));
  }

  async forget(userId: string, name: string): Promise<void> {
    await this.database.write(({ db }) =>
      db.deleteFrom("user_tokens").where("user_id", "=", userId).where("name", "=", name).execute(),
    );
  }

  async isConnected(userId: string, name: string): Promise<boolean> {
    const held = await this.#read(userId, name);
    return held !== undefined && (held.refresh !== undefined || lasts(held, 0));
  }

  async current(userId: string, name: string): Promise<string | undefined> {
    const settings = own(this.settings, name);
    const first = await this.#read(userId, name);
    for (let held = first; settings && held; held = await this.#read(userId, name)) {
      if (held.sealed !== first?.sealed || lasts(held, MARGIN_MS)) return held.access;
      if (held.refresh === undefined) return lasts(held, 0) ? held.access : undefined;
      // Providers take a refresh token that is used twice for a stolen one, and end the grant.
      if (await this.#claim(userId, held)) return this.#renew(userId, name, held, this.renew(settings, held.refresh));
      await sleep(RENEWAL_POLL_MS);
    }
    return undefined;
  }

  async #renew(
    userId: string,
    name: string,
    held: Held,
    renewal: Promise<TokenSet | undefined>,
  ): Promise<string | undefined> {
    let { sealed } = held;
    try {
      const tokens = await renewal;
      sealed = this.#seal(userId, name, tokens);
      return tokens?.access;
    } catch (error) {
      throw new Problem("unavailable", `The token for "${name}" could not be renewed. ${messageOf(error)}`);
    } finally {
      await this.#change(userId, held, { sealed, renewing_until: 0 }, Number.MAX_SAFE_INTEGER);
    }
  }

  #claim(userId: string, held: Held): Promise<boolean> {
    return this.#change(userId, held, { renewing_until: Date.now() + RENEWAL_LEASE_MS }, Date.now());
  }

  /** Only while the row still holds these tokens, since the user may have connected anew or disconnected. */
  async #change(
    userId: string,
    { sealed }: Held,
    columns: { sealed?: string; renewing_until: number },
    leasedBefore: number,
  ): Promise<boolean> {
    const { numUpdatedRows } = await this.database.write(({ db }) =>
      db
        .updateTable("user_tokens")
        .set(columns)
        .where("user_id", "=", userId)
        .where("sealed", "=", sealed)
        .where("renewing_until", "<", leasedBefore)
        .executeTakeFirstOrThrow(),
    );
    return numUpdatedRows > 0n;
  }

  /** The owner is sealed in too, so that a row's tokens are of no use in another row. */
  #seal(userId: string, name: string, tokens: TokenSet | undefined): string {
    return seal(this.variables, JSON.stringify({ owner: this.#ownerOf(userId, name), tokens }));
  }

  /** A refresh token must not follow a changed configuration to another provider. */
  #ownerOf(userId: string, name: string): string {
    const { provider, resource, scopes } = own(this.settings, name) ?? {};
    return JSON.stringify([userId, name, provider, resource, scopes]);
  }

  async #read(userId: string, name: string): Promise<Held | undefined> {
    const row = await this.database.db
      .selectFrom("user_tokens")
      .innerJoin("users", "users.id", "user_id")
      .select("sealed")
      .where("user_id", "=", userId)
      .where("revoked_at", "is", null)
      .where("user_tokens.name", "=", name)
      .executeTakeFirst();
    // Under another WALKDOWN_SECRET, the user just connects again.
    const text = row && attempt(() => unseal(this.variables, row.sealed));
    if (!row || typeof text !== "string") return undefined;
    const { owner, tokens } = fromStored<{ owner: string; tokens?: TokenSet }>(text);
    return tokens && owner === this.#ownerOf(userId, name) ? { ...tokens, sealed: row.sealed } : undefined;
  }
}

function lasts({ expiresAt = Number.POSITIVE_INFINITY }: TokenSet, time: number): boolean {
  return expiresAt > Date.now() + time;
}

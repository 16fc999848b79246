import { createHmac, randomBytes } from "node:crypto";
import { Mutex } from "../base/mutex.ts";
import type { Principal } from "../base/principal.ts";
import { Problem, Throttled } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { Database } from "../store/database.ts";
import { audit } from "./audit.ts";
import { toPrincipal } from "./principals.ts";
import { generateSecret, hashSecret, verifyPassword } from "./secrets.ts";
import { type Counter, countFailure, guessesAt, guessesBy, guessesFrom, refuseIfSpent } from "./throttle.ts";
import { type Credentials, findUser, normalizeName, type UserRow } from "./users.ts";

/** Node has four threads for hashing and files. */
const LANES = 3;
const MOST_WAITING = 1000;
const MOST_REMEMBERED = 1000;

export interface Attempt extends Credentials {
  address: string;
  /** The address as the throttle counts it. */
  network: string;
  /** What an earlier sign-in gave this browser. */
  browserPass?: string | undefined;
}

export interface Verified {
  principal: Principal;
  /** Gives a browser a counter of its own, which no stranger can spend. A new password voids it. */
  browserPass: string;
}

/** Checks passwords under the throttle, and puts each failure in the audit log. */
export class Passwords {
  /** One name's tries take turns, so that a burst of guesses cannot all pass before the first is counted. */
  readonly #lanes = Array.from({ length: LANES }, () => new Mutex());
  readonly #key = randomBytes(32);
  readonly #remembered = new Set<string>();
  #waiting = 0;

  constructor(private readonly database: Database) {}

  async signIn(attempt: Attempt): Promise<Verified> {
    const user = await this.#check(attempt, false);
    return { principal: toPrincipal(user), browserPass: passFor(user, generateSecret()) };
  }

  /** For a program that sends its password with every request: only the first pays for the slow hash. */
  async checkRepeated(attempt: Attempt): Promise<Principal> {
    return toPrincipal(await this.#check(attempt, true));
  }

  async #check(attempt: Attempt, isRepeated: boolean): Promise<UserRow> {
    const name = normalizeName(attempt.name);
    const user = await findUser(this.database, name);
    // The stored hash is part of it, so a new password ends it at once.
    const proof = createHmac("sha256", this.#key)
      .update(JSON.stringify([user?.password_hash, user?.revoked_at, attempt.network, attempt.password]))
      .digest("base64");
    const isRemembered = (): boolean => isRepeated && this.#remembered.has(proof);

    const [own, ...shared] = countersOf(name, user, attempt);
    await refuseIfSpent(this.database, isRemembered() ? [own] : [own, ...shared]);
    if (user && isRemembered()) return user;

    return this.#inTurn(name, async () => {
      if (user && isRemembered()) return user;
      await refuseIfSpent(this.database, [own, ...shared]);
      const isRight =
        (await verifyPassword(attempt.password, user?.password_hash)) &&
        // A new password may have been set while this try waited its turn.
        (await findUser(this.database, name))?.password_hash === user?.password_hash;
      if (!user || !isRight || user.revoked_at !== null) return this.#fail(attempt, user, isRight, [own, ...shared]);
      if (this.#remembered.size >= MOST_REMEMBERED) this.#remembered.clear();
      if (isRepeated) this.#remembered.add(proof);
      return user;
    });
  }

  async #inTurn<T>(name: string, work: () => Promise<T>): Promise<T> {
    const lane = this.#lanes[hashSecret(name).charCodeAt(0) % LANES];
    if (!lane || this.#waiting >= MOST_WAITING) throw new Throttled(say("The server is busy. Try again shortly."), 10);
    this.#waiting++;
    return lane.run(work).finally(() => this.#waiting--);
  }

  async #fail({ address }: Attempt, user: UserRow | undefined, isRight: boolean, counters: Counter[]): Promise<never> {
    // A name that nobody has is often a password in the wrong field, so it is not logged.
    const by = { name: user?.name ?? "unknown", address };
    const reason = !user ? "No such user." : isRight ? "The user is revoked." : "Wrong password.";
    await this.database.write(async (tx) => {
      await audit(tx, by, "sign-in.failed", by.name, reason);
      if (await countFailure(tx, counters)) await audit(tx, by, "sign-in.throttled", by.name);
    });
    if (isRight) throw new Problem("forbidden", say("This account is revoked. Ask an administrator."));
    throw new Problem("wrong_credentials", say("The name or the password is wrong."));
  }
}

function countersOf(name: string, user: UserRow | undefined, attempt: Attempt): [Counter, ...Counter[]] {
  const { network, browserPass = "" } = attempt;
  const [nonce = ""] = browserPass.split(".");
  const isKnownBrowser = user?.password_hash && hashSecret(browserPass) === hashSecret(passFor(user, nonce));
  return isKnownBrowser
    ? [guessesFrom(name, nonce)]
    : [guessesFrom(name, network), guessesAt(name), guessesBy(network)];
}

function passFor({ password_hash }: UserRow, nonce: string): string {
  return `${nonce}.${createHmac("sha256", String(password_hash)).update(nonce).digest("base64url")}`;
}

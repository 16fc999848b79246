import { Throttled } from "../base/problem.ts";
import { say } from "../base/say.ts";
import type { Session, Transaction } from "../store/session.ts";
import { hashSecret } from "./secrets.ts";

/** Allows a number of failures within some minutes of the first. Counters are in the database, so nodes share them. */
export interface Counter {
  key: string;
  allowed: number;
  minutes: number;
}

/** One source guessing at one name. The source is an address, or a browser in which that user has signed in before. */
export function guessesFrom(name: string, source: string): Counter {
  return { key: `${hashSecret(name)} ${hashSecret(source)}`, allowed: 10, minutes: 5 };
}

/** Many sources guessing at one name. It allows more than one source can use up. */
export function guessesAt(name: string): Counter {
  return { key: hashSecret(name), allowed: 50, minutes: 15 };
}

/** One address guessing at many names. It leaves room for the typing errors of a whole plant. */
export function guessesBy(address: string): Counter {
  return { key: `address ${hashSecret(address)}`, allowed: 300, minutes: 5 };
}

export async function refuseIfSpent(session: Session, counters: Counter[]): Promise<void> {
  const now = Date.now();
  const keys = counters.map(({ key }) => key);
  const rows = await session.db.selectFrom("sign_in_failures").selectAll().where("key", "in", keys).execute();
  const spent = rows.filter((row) => counters.some(({ key, allowed }) => key === row.key && row.failures >= allowed));
  const seconds = Math.ceil(Math.max(0, ...spent.map((row) => row.ends_at - now)) / 1000);
  if (seconds > 0)
    throw new Throttled(say("Too many wrong passwords. Try again in {0} min.", Math.ceil(seconds / 60)), seconds);
}

/** Says whether this failure has spent one of the counters. */
export async function countFailure(tx: Transaction, counters: Counter[]): Promise<boolean> {
  const now = Date.now();
  await tx.db.deleteFrom("sign_in_failures").where("ends_at", "<=", now).execute();
  const rows = await tx.insertMany<"sign_in_failures", { key: string; failures: number }>(
    "sign_in_failures",
    counters.map(({ key, minutes }) => ({ key, failures: 1, ends_at: now + minutes * 60_000 })),
    "on conflict (key) do update set failures = sign_in_failures.failures + 1 returning key, failures",
  );
  return rows.some((row) => counters.some(({ key, allowed }) => key === row.key && row.failures === allowed));
}

export async function forgetFailures(tx: Transaction, name: string): Promise<void> {
  const { key } = guessesAt(name);
  // The keys of one name sort from its hash up to that hash with the character after the space.
  await tx.db.deleteFrom("sign_in_failures").where("key", ">=", key).where("key", "<", `${key}!`).execute();
}

import { codeOf, Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";

const POSTGRES_DISK_FULL = "53100";

/** What to tell of a driver's error, if the disk is its cause. */
export function diskProblem(cause: unknown): Problem | undefined {
  const code = codeOf(cause);
  if (code === "SQLITE_FULL" || code === POSTGRES_DISK_FULL)
    return new Problem("storage_failed", say("The database's disk is full. Try again once there is room."), { cause });
  // SQLite reports a quota, and a full disk while it syncs or maps a file, like any other fault.
  if (code?.startsWith("SQLITE_IOERR"))
    return new Problem("storage_failed", say("The database's disk is full or faulty ({0}).", code), { cause });
  return undefined;
}

import { Problem } from "../../base/problem.ts";

/** A value that does not fit its field. Nothing has been sent. */
export class ValueError extends Problem {
  override readonly name = "ValueError";

  /** `path` is written as in ABAP: `ITEMS[2]-MATERIAL`, with rows counted from 1. */
  constructor(
    readonly reason: string,
    readonly path = "",
  ) {
    super("invalid_value", path ? `${path}: ${reason}` : reason);
  }
}

/** Puts a field's name or a row's index before a ValueError's path, so that paths cost nothing until one is needed. */
export function within(place: string | number, error: unknown): unknown {
  if (!(error instanceof ValueError)) return error;
  const rest = error.path === "" || error.path.startsWith("[") ? error.path : `-${error.path}`;
  return new ValueError(error.reason, `${typeof place === "number" ? `[${place + 1}]` : place}${rest}`);
}

export function at<T>(place: string | number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw within(place, error);
  }
}

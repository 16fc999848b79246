import { createHash } from "node:crypto";

/** The same sequence for the same seed. */
export function seeded(seed) {
  let draws = 0;
  const below = (limit) =>
    createHash("sha256").update(`${seed} ${draws++}`).digest().readUInt32BE() % Math.max(limit, 1);
  return { below, pick: (items) => items[below(items.length)] };
}

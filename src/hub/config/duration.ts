import { z } from "zod";

const UNITS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };
const DURATION = /^(\d+(?:\.\d+)?) ?(ms|s|m|h|d)$/;
const HINT = 'Write a duration with its unit, such as "500ms", "30s", "5m", "2h" or "7d".';

/** Text such as "5m", read as milliseconds. */
export const duration = z
  .union([z.string(), z.number()])
  .refine((text) => DURATION.test(String(text)), HINT)
  .transform((text) => {
    const [, amount, unit] = DURATION.exec(String(text)) ?? [];
    return Math.round(Number(amount) * UNITS[unit as keyof typeof UNITS]);
  });

export function formatDuration(milliseconds: number): string {
  const [unit, size] = Object.entries(UNITS).find(([, each]) => milliseconds >= each && milliseconds % each === 0) ?? [
    "ms",
    1,
  ];
  return `${milliseconds / size}${unit}`;
}

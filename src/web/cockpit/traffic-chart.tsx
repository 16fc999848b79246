import { ColorSwatch, Group, Text } from "@mantine/core";
import type { ReactNode } from "react";
import type { TrafficPoint } from "../../api/hub.ts";
import { formatCount, formatMoment } from "../ui/format.ts";

const SERIES = [
  { name: "succeeded", color: "var(--mantine-color-petrol-5)" },
  { name: "failed", color: "var(--mantine-color-red-7)" },
] as const;

/** Runs over time, failures on top. One failure among thousands still gets a visible mark. */
export function TrafficChart({ points, note }: { points: TrafficPoint[]; note: string }): ReactNode {
  const highest = Math.max(1, ...points.map(({ succeeded, failed }) => succeeded + failed));
  const totals = SERIES.map(({ name, color }) => ({
    color,
    text: `${formatCount(points.reduce((sum, point) => sum + point[name], 0))} ${name}`,
  }));
  return (
    <>
      <div className="chart" role="img" aria-label={`Runs over time: ${totals.map(({ text }) => text).join(", ")}`}>
        {points.map((point) => (
          <div
            key={point.at}
            title={`From ${formatMoment(point.at)}: ${point.succeeded} succeeded, ${point.failed} failed`}
          >
            {SERIES.toReversed().map(
              ({ name, color }) =>
                point[name] > 0 && (
                  <div
                    key={name}
                    style={{ height: `${(100 * point[name]) / highest}%`, minHeight: 3, background: color }}
                  />
                ),
            )}
          </div>
        ))}
      </div>
      <Group gap={6}>
        {totals.map(({ color, text }) => (
          <Group key={color} gap={4} mr={4}>
            <ColorSwatch size={9} color={color} withShadow={false} />
            <Text size="xs">{text}</Text>
          </Group>
        ))}
        <Text size="xs" c="dimmed" ml="auto">
          {note}
        </Text>
      </Group>
    </>
  );
}

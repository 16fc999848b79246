import { Group, Text } from "@mantine/core";
import { useElementSize } from "@mantine/hooks";
import type { ReactNode } from "react";
import type { Axis, Chart } from "../../../model/formats/chart.ts";
import { formatRounded } from "../../ui/format.ts";
import { LOCALE, t } from "../../ui/language.ts";

const COLORS = ["petrol-6", "orange-8", "grape-6", "green-8", "blue-7"].map((name) => `var(--mantine-color-${name})`);
const MARGIN = { left: 46, right: 12, top: 10, bottom: 22 };
const MOST_MARKS = 12;
const DAY_MS = 86_400_000;

interface Scale {
  marks: number[];
  place(value: number): number;
}

export function LineChart({ chart, height }: { chart: Chart; height: number }): ReactNode {
  const { ref, width } = useElementSize();
  const { title, series, thresholds = [] } = chart;
  const points = series.map((each) =>
    each.points.map(([x, y]) => ({ x: typeof x === "string" ? Date.parse(x) : x, y })),
  );
  const firstX = series.flatMap((each) => each.points)[0]?.[0];
  const xs = points.flat().map(({ x }) => x);
  const x = scaleOf(chart.x, xs, MARGIN.left, width - MARGIN.right, typeof firstX === "string");
  const y = scaleOf(
    chart.y,
    [...points.flat().map((point) => point.y), ...thresholds.map(({ value }) => value)],
    height - MARGIN.bottom,
    MARGIN.top,
  );
  const writeX = (mark: number): string =>
    typeof firstX === "string" ? writeTime(mark, firstX, x.marks) : writeNumber(mark, chart.x);

  return (
    <figure ref={ref} className="chart">
      <Text component="figcaption" size="sm" c="dimmed">
        {[title, chart.y?.label].filter(Boolean).join(" · ")}
      </Text>
      <svg width="100%" height={height} role="img" aria-label={title ?? t("Chart")}>
        {y.marks.map((mark) => (
          <g key={mark} transform={`translate(0 ${y.place(mark)})`}>
            <line className="chart-grid" x1={MARGIN.left} x2="100%" />
            <text x={MARGIN.left - 6} dy="0.35em" textAnchor="end">
              {writeNumber(mark, chart.y)}
            </text>
          </g>
        ))}
        {x.marks.map((mark, index) => (
          <text
            key={mark}
            x={x.place(mark)}
            y={height - 4}
            textAnchor={index === 0 ? "start" : index === x.marks.length - 1 ? "end" : "middle"}
          >
            {writeX(mark)}
          </text>
        ))}
        {thresholds.map(({ value, label }) => (
          <g key={`${value} ${label}`} transform={`translate(0 ${y.place(value)})`}>
            <line className="chart-threshold" x1={MARGIN.left} x2="100%" />
            <text x="100%" dy={-4} textAnchor="end">
              {label}
            </text>
          </g>
        ))}
        {points.map((line, index) => {
          const path = line.map((point) => `${x.place(point.x)} ${y.place(point.y)}`);
          return (
            // biome-ignore lint/suspicious/noArrayIndexKey: a series has no identity but its place
            <g key={index} fill="none" stroke={COLORS[index % COLORS.length]} strokeLinecap="round">
              <polyline points={path.join()} strokeWidth={2} />
              {line.length <= 50 && <path d={path.map((point) => `M${point}h0`).join("")} strokeWidth={7} />}
            </g>
          );
        })}
      </svg>
      <Group gap="md" justify="space-between">
        {series.map(
          ({ name }, index) =>
            name && (
              <Text key={name} size="sm">
                <span style={{ color: COLORS[index % COLORS.length] }} aria-hidden>
                  ●{" "}
                </span>
                {name}
              </Text>
            ),
        )}
        <Text size="sm" c="dimmed" ml="auto">
          {chart.x?.label}
        </Text>
      </Group>
    </figure>
  );
}

/** Marks at round numbers around the values, or for time at its two ends. */
function scaleOf(axis: Axis = {}, values: number[], from: number, to: number, isTime = false): Scale {
  const [least, most] =
    values.length > 0 ? [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))] : [0, 1];
  const span = (axis.max ?? most) - (axis.min ?? least) || 1;
  const power = 10 ** Math.floor(Math.log10(Math.abs(span) / 3));
  const round = power * ([1, 2, 5].find((factor) => Math.abs(span) / (power * factor) <= 4) ?? 10);
  const step = axis.interval && span / axis.interval <= MOST_MARKS ? axis.interval : round;
  const [min, max] = isTime
    ? [least, most]
    : [axis.min ?? Math.floor(least / step) * step, axis.max ?? Math.ceil(most / step) * step];
  const first = Math.ceil(min / step - 1e-9);
  const count = Math.min(Math.floor(max / step + 1e-9) - first + 1, MOST_MARKS + 3) || 0;
  return {
    marks: isTime ? [...new Set([min, max])] : Array.from({ length: count }, (_, index) => (first + index) * step + 0),
    place: (value) => from + (to - from) * (max === min ? 0.5 : (value - min) / (max - min)),
  };
}

function writeNumber(mark: number, { decimals }: Axis = {}): string {
  return decimals === undefined
    ? formatRounded(mark)
    : mark.toLocaleString(LOCALE, { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

/** A date is the same day in every zone. */
function writeTime(mark: number, sample: string, [first = 0, last = 0]: number[]): string {
  const style =
    sample.length === 10 ? { timeZone: "UTC" } : last - first < 3 * DAY_MS ? ({ timeStyle: "short" } as const) : {};
  return new Date(mark).toLocaleString(LOCALE, { dateStyle: "medium", ...style });
}

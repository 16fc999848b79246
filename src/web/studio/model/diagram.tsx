import type { Point } from "@dagrejs/dagre";
import { Button, Group, Switch, Text } from "@mantine/core";
import { IconSitemap } from "@tabler/icons-react";
import { type ReactNode, useMemo, useState } from "react";
import { Link } from "wouter";
import { Notice } from "../../ui/states.tsx";
import { type Box, HEAD_HEIGHT, LINE_HEIGHT, layOutClasses } from "./diagram-layout.ts";
import { useEditor } from "./draft.ts";
import { entriesAt, startsWith } from "./schema.ts";
import { addressOf } from "./sections.ts";

const FEW_CLASSES = 10;
const KINDS = { extends: "Extends", link: "Links to", relation: "Relation" };

export function Diagram(): ReactNode {
  const { content } = useEditor();
  const total = entriesAt(content, "classes").length;
  const [withProperties, setWithProperties] = useState(total <= FEW_CLASSES);
  const [pointed, setPointed] = useState<string>();
  const diagram = useMemo(() => total > 0 && layOutClasses(content, withProperties), [content, total, withProperties]);
  if (!diagram) {
    const action = (
      <Button component={Link} href="/classes" mt="sm">
        Add the first class
      </Button>
    );
    return <Notice icon={IconSitemap} title="The model has no class yet" action={action} />;
  }
  const { boxes, arrows, width, height } = diagram;
  return (
    <div className="column diagram">
      <div className="tool-bar">
        <Group gap="md" flex="1 1 auto">
          {Object.entries(KINDS).map(([kind, label]) => (
            <Text key={kind} size="xs" c="dimmed">
              <svg width={30} height={10} aria-hidden>
                <path className={kind} d="M0 5H28" />
              </svg>{" "}
              {label}
            </Text>
          ))}
        </Group>
        <Switch
          label="Properties"
          checked={withProperties}
          onChange={({ target }) => setWithProperties(target.checked)}
        />
      </div>
      <div className="scroll">
        <svg
          className="classes"
          viewBox={`0 0 ${width} ${height}`}
          style={{ minWidth: width * 0.8, maxWidth: width }}
          aria-label="Class diagram"
        >
          <marker
            id="hollow"
            viewBox="-1 -1 12 12"
            refX={10}
            refY={5}
            markerWidth={11}
            markerHeight={11}
            markerUnits="userSpaceOnUse"
            orient="auto"
          >
            <path d="M0 0L10 5L0 10Z" />
          </marker>
          <marker
            id="solid"
            viewBox="0 0 10 10"
            refX={10}
            refY={5}
            markerWidth={8}
            markerHeight={8}
            markerUnits="userSpaceOnUse"
            orient="auto"
          >
            <path d="M0 0L10 5L0 10Z" />
          </marker>
          {arrows.map(({ kind, from, to, label, points }) => (
            <path
              key={`${kind} ${from} ${label}`}
              className={kind}
              d={curveThrough(points)}
              opacity={pointed && pointed !== from && pointed !== to ? 0.15 : 1}
            >
              <title>{`${from} ${label} ${to}`}</title>
            </path>
          ))}
          {boxes.map((box) => (
            <ClassBox key={box.name} box={box} onPoint={setPointed} />
          ))}
        </svg>
      </div>
    </div>
  );
}

function ClassBox({ box, onPoint }: { box: Box; onPoint(name: string | undefined): void }): ReactNode {
  const { name, isAbstract, lines, x, y, width, height } = box;
  const isFaulty = useEditor().faults.some(({ path }) => startsWith(path, ["classes", name]));
  return (
    <Link
      href={addressOf(["classes", name])}
      onPointerEnter={() => onPoint(name)}
      onPointerLeave={() => onPoint(undefined)}
    >
      <g transform={`translate(${x - width / 2} ${y - height / 2})`} data-faulty={isFaulty || undefined}>
        <rect width={width} height={height} rx={6} data-abstract={isAbstract || undefined} />
        <text x={12} y={20} fontSize={13} fontWeight={600} fontStyle={isAbstract ? "italic" : undefined}>
          {name}
        </text>
        {lines.map((line, index) => (
          <text key={line} className="property" x={12} y={HEAD_HEIGHT + LINE_HEIGHT * (index + 0.8)}>
            {line}
          </text>
        ))}
      </g>
    </Link>
  );
}

/** Rounds each corner of a line. */
function curveThrough(points: Point[]): string {
  const steps = points.map(({ x, y }, index) => {
    const next = points[index + 1];
    if (index === 0 || !next) return `${index === 0 ? "M" : "L"}${x} ${y}`;
    return `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}`;
  });
  return steps.join("");
}

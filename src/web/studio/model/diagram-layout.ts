import { Graph, layout, type Point } from "@dagrejs/dagre";
import { entriesAt, valueAt } from "./schema.ts";

export const LINE_HEIGHT = 18;
export const HEAD_HEIGHT = 30;
const CHARACTER_WIDTH = 7.4;
const MOST_PROPERTIES = 12;

export interface Box extends Point {
  name: string;
  isAbstract: boolean;
  lines: string[];
  width: number;
  height: number;
}

interface Connection {
  kind: "extends" | "link" | "relation";
  from: string;
  to: string;
  label: string;
}

export interface ClassDiagram {
  boxes: Box[];
  arrows: (Connection & { points: Point[] })[];
  width: number;
  height: number;
}

/** From the draft as it is written, so that one with faults is drawn too. What is pointed at stands to the left. */
export function layOutClasses(content: unknown, withProperties: boolean): ClassDiagram {
  const graph = new Graph({ multigraph: true }).setGraph({
    rankdir: "RL",
    nodesep: 12,
    ranksep: 44,
    edgesep: 8,
    marginx: 16,
    marginy: 16,
  });
  const boxes = entriesAt(content, "classes").map(([name, source]): Box => {
    const all = entriesAt(source, "properties").map(
      ([key, each]) => `${key}: ${valueAt(each, ["target"]) ?? valueAt(each, ["type"]) ?? "?"}`,
    );
    const shown =
      all.length > MOST_PROPERTIES + 1
        ? [...all.slice(0, MOST_PROPERTIES), `and ${all.length - MOST_PROPERTIES} more`]
        : all;
    const lines = withProperties ? shown : [];
    const width = 24 + CHARACTER_WIDTH * Math.max(name.length * 1.15, ...lines.map(({ length }) => length));
    const height = HEAD_HEIGHT + (lines.length > 0 ? lines.length * LINE_HEIGHT + 10 : 0);
    return { name, isAbstract: valueAt(source, ["abstract"]) === true, lines, width, height, x: 0, y: 0 };
  });
  // The layout writes the places into what it is given.
  for (const box of boxes) graph.setNode(box.name, box);
  const arrows = connectionsOf(content)
    .filter(({ from, to }) => from !== to && graph.hasNode(from) && graph.hasNode(to))
    .map((each) => ({ ...each, points: [], weight: each.kind === "extends" ? 4 : 1 }));
  for (const [index, arrow] of arrows.entries()) graph.setEdge(arrow.from, arrow.to, arrow, String(index));
  layout(graph);
  const { width = 0, height = 0 } = graph.graph();
  return { boxes, arrows, width, height };
}

function connectionsOf(content: unknown): Connection[] {
  const text = (source: unknown, key: string): string => String(valueAt(source, [key]) ?? "");
  return [
    ...entriesAt(content, "classes").flatMap(([from, source]): Connection[] => [
      { kind: "extends", from, to: text(source, "extends"), label: "extends" },
      ...entriesAt(source, "properties").map(
        ([label, each]): Connection => ({ kind: "link", from, to: text(each, "target"), label }),
      ),
    ]),
    ...entriesAt(content, "relations").map(
      ([label, each]): Connection => ({ kind: "relation", from: text(each, "from"), to: text(each, "to"), label }),
    ),
  ];
}

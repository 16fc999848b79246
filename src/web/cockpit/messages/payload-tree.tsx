import { Button } from "@mantine/core";
import { type ReactNode, useState } from "react";
import type { Json } from "../../../base/json.ts";
import { count } from "../../../base/words.ts";

const PORTION = 100;

/** Draws a branch only when it is opened, so that a payload of megabytes opens at once. */
export function PayloadTree({ value }: { value: Json }): ReactNode {
  return (
    <div className="tree">
      <Members value={value} depth={0} />
    </div>
  );
}

function Members({ value, depth }: { value: Json; depth: number }): ReactNode {
  const [shown, setShown] = useState(PORTION);
  if (typeof value !== "object" || value === null)
    return <span style={{ whiteSpace: "pre-wrap" }}>{String(value)}</span>;
  // Rows count from 1, as they do in index paths.
  const members = Array.isArray(value)
    ? value.map((row, index) => [`[${index + 1}]`, row] as const)
    : Object.entries(value);
  return (
    <>
      {members.length === 0 && <span className="faint">empty</span>}
      {members.slice(0, shown).map(([name, inner]) => (
        <Member key={name} name={name} value={inner} depth={depth} />
      ))}
      {members.length > shown && (
        <Button size="compact-sm" variant="subtle" onClick={() => setShown(shown * 4)}>
          {`Show more of ${members.length}`}
        </Button>
      )}
    </>
  );
}

function Member({ name, value, depth }: { name: string; value: Json; depth: number }): ReactNode {
  const [isOpen, setOpen] = useState(depth === 0 && !name.startsWith("["));
  if (typeof value !== "object" || value === null) {
    return (
      <div>
        <span className="faint">{name}:</span> {JSON.stringify(value)}
      </div>
    );
  }
  return (
    <details open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        {name}{" "}
        <span className="faint">{Array.isArray(value) ? count(value.length, "row") : isOpen || glimpse(value)}</span>
      </summary>
      <div className="branch">{isOpen && <Members value={value} depth={depth + 1} />}</div>
    </details>
  );
}

/** The first short values of a closed structure, which usually tell one row from another. */
function glimpse(structure: Record<string, Json>): string {
  const texts = Object.entries(structure).flatMap(([name, value]) =>
    typeof value === "object" || name === "id" ? [] : String(value).slice(0, 40),
  );
  return texts.slice(0, 4).join(" · ");
}

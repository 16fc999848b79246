import { structuredPatch } from "diff";
import { type ReactNode, useMemo } from "react";
import { Card } from "./parts.tsx";

export function TextChanges({ title, before, after }: { title: string; before: string; after: string }): ReactNode {
  const lines = useMemo(() => {
    const patch = structuredPatch("", "", `${before}\n`, `${after}\n`, "", "", { context: 2, timeout: 1000 });
    const all = patch?.hunks.flatMap((hunk, index) => (index > 0 ? [" …", ...hunk.lines] : hunk.lines));
    return (all ?? [" Too much has changed to show it line by line."]).map((text, key) => ({ text, key }));
  }, [before, after]);
  return (
    <Card title={title}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it */}
      <pre className="diff" tabIndex={0}>
        {lines.map(({ text, key }) => {
          const Line = text.startsWith("+") ? "ins" : text.startsWith("-") ? "del" : "span";
          return <Line key={key}>{text}</Line>;
        })}
      </pre>
    </Card>
  );
}

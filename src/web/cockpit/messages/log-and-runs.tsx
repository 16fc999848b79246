import { Badge, Text } from "@mantine/core";
import type { ReactNode } from "react";
import type { LogEntry, LogType, RunSummary } from "../../../api/hub.ts";
import { Card, StatusBadge } from "../../desk/parts.tsx";
import { formatCount, formatTimestamp } from "../../ui/format.ts";

const TYPES: Record<LogType, { color: string; meaning: string }> = {
  S: { color: "green", meaning: "Success" },
  I: { color: "gray", meaning: "Information" },
  W: { color: "yellow", meaning: "Warning" },
  E: { color: "red", meaning: "Error" },
  A: { color: "red", meaning: "Abort" },
  X: { color: "red", meaning: "Exit" },
};

export function LogCard({ log }: { log: LogEntry[] }): ReactNode {
  const entries = log.map((entry, key) => ({ ...entry, key }));
  return (
    <Card title="Log">
      {log.length === 0 && <div className="line faint">Nothing was logged.</div>}
      {entries.map(({ key, type, text, at, run, step, class: messageClass, number }) => (
        <div key={key} className="line">
          <Badge color={TYPES[type].color} title={TYPES[type].meaning} w={24} px={0} className="fixed">
            {type}
          </Badge>
          <div className="grow">
            {text}
            <Text size="xs" c="dimmed">
              {[formatTimestamp(at), run !== null && `run ${run}`, step, `${messageClass}/${number}`]
                .filter(Boolean)
                .join(" · ")}
            </Text>
          </div>
        </div>
      ))}
    </Card>
  );
}

export function RunsCard({ runs }: { runs: RunSummary[] }): ReactNode {
  return (
    <Card title="Runs">
      {runs.length === 0 && <div className="line faint">It has not run yet.</div>}
      {runs.map(({ number, status, startedAt, endedAt, startedBy }) => (
        <div key={number} className="line">
          <b>{number}</b>
          <StatusBadge status={status} />
          <span className="grow">{`${formatTimestamp(startedAt)}, by ${startedBy}`}</span>
          {endedAt && (
            <span className="faint fixed">{`${formatCount(Date.parse(endedAt) - Date.parse(startedAt))} ms`}</span>
          )}
        </div>
      ))}
    </Card>
  );
}

import { ActionIcon, CopyButton, UnstyledButton } from "@mantine/core";
import { IconCheck, IconChevronDown, IconChevronRight, IconCopy } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { attempt, Problem } from "../../../base/problem.ts";
import { type Datum, isHost } from "../../../expression/datum.ts";
import { textOf } from "../../../markup/run/format.ts";
import { asView, COMMAND, collectionOf, selfOf } from "../../../markup/view/view-model.ts";
import { captionOf } from "../controls/control.ts";

interface Member {
  label: string;
  path: string;
  value: Datum | Problem;
}

function membersOf(datum: Datum, path: string): Member[] {
  const model = asView(datum);
  if (!model) return [];
  const keyed = (model.view.keys?.(model.self) ?? []).map((key) => ({
    label: `[${key}]`,
    path: `${path}[${key}]`,
    value: attempt(() => model.index(key) ?? null),
  }));
  const named = Object.keys(model.view.members ?? {}).map((name) => ({
    label: name,
    path: path ? `${path}.${name}` : name,
    value: attempt(() => model.member(name) ?? null),
  }));
  return [...keyed, ...named];
}

function summaryOf(value: Member["value"]): string {
  if (value instanceof Problem) return value.message;
  if (!isHost(value)) return value === null ? "null" : typeof value === "string" ? `"${value}"` : textOf(value);
  const command = selfOf(COMMAND, value);
  if (command) return command.isEnabled ? "command" : "command, not available here";
  const count = collectionOf(value)?.entries.length;
  return count === undefined ? captionOf(value) || value.kind : `${count} ${count === 1 ? "item" : "items"}`;
}

/** All that the area's template can bind to, with the binding for each. */
export function DataBrowser({ data }: { data: Datum }): ReactNode {
  return (
    <div className="scroll developer-data">
      <Members datum={data} path="" />
    </div>
  );
}

function Members({ datum, path }: { datum: Datum; path: string }): ReactNode {
  return (
    <ul>
      {membersOf(datum, path).map((member) => (
        <MemberRow key={member.path} {...member} />
      ))}
    </ul>
  );
}

function MemberRow({ label, path, value }: Member): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const inner = value instanceof Problem || selfOf(COMMAND, value) ? undefined : asView(value);
  const Mark = isOpen ? IconChevronDown : IconChevronRight;
  const binding = `{Binding ${path}}`;
  const text = (
    <>
      <Mark size={16} className="fixed" visibility={inner ? undefined : "hidden"} aria-hidden />
      <b>{label}</b> <span>{summaryOf(value)}</span>
    </>
  );
  return (
    <li>
      <div className="developer-member" title={binding}>
        {inner ? (
          <UnstyledButton aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            {text}
          </UnstyledButton>
        ) : (
          <div>{text}</div>
        )}
        <CopyButton value={binding}>
          {({ copied, copy }) => (
            <ActionIcon variant="subtle" color="gray" aria-label={`Copy ${binding}`} onClick={copy}>
              {copied ? <IconCheck size={16} /> : <IconCopy size={16} />}
            </ActionIcon>
          )}
        </CopyButton>
      </div>
      {isOpen && inner && <Members datum={inner} path={path} />}
    </li>
  );
}

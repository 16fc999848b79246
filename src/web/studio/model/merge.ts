import { structuredPatch } from "diff";

/** The lines from `start` up to `end` of the base are replaced. */
interface Change {
  start: number;
  end: number;
  lines: string[];
  isMine: boolean;
}

export const CLASH_MARK = "<<<<<<< your draft";

/** Makes the changes of two texts to their base. Where they touch the same lines, both stay, between marks. */
export function mergeTexts(base: string, mine: string, theirs: string): string {
  const lines = base.split("\n");
  const changes = [...changesOf(base, mine, true), ...changesOf(base, theirs, false)];
  const merged: string[] = [];
  let position = 0;
  for (const { start, end, members } of overlapping(changes)) {
    const versionOf = (isMine: boolean): string[] => {
      const version = lines.slice(start, end);
      for (const each of members.toReversed())
        if (each.isMine === isMine) version.splice(each.start - start, each.end - each.start, ...each.lines);
      return version;
    };
    const [ours, others] = [versionOf(true), versionOf(false)];
    const clash = [CLASH_MARK, ...ours, "=======", ...others, ">>>>>>> the server's file"];
    const resolved = members.length === 1 ? members[0]?.lines : ours.join("\n") === others.join("\n") && ours;
    merged.push(...lines.slice(position, start), ...(resolved || clash));
    position = end;
  }
  return [...merged, ...lines.slice(position)].join("\n");
}

function changesOf(base: string, text: string, isMine: boolean): Change[] {
  return structuredPatch("", "", `${base}\n`, `${text}\n`, "", "", { context: 0 }).hunks.map((hunk) => ({
    start: hunk.oldStart - 1,
    end: hunk.oldStart - 1 + hunk.oldLines,
    lines: hunk.lines.filter((line) => line.startsWith("+")).map((line) => line.slice(1)),
    isMine,
  }));
}

/** Changes that only meet are kept apart if each rewrites its lines one for one. Otherwise a line could change owners. */
function overlapping(changes: Change[]): { start: number; end: number; members: Change[] }[] {
  const isInPlace = ({ start, end, lines }: Change): boolean => end - start === lines.length;
  const groups: ReturnType<typeof overlapping> = [];
  for (const change of changes.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    const last = groups.at(-1);
    if (
      last &&
      (change.start < last.end || (change.start === last.end && ![...last.members, change].every(isInPlace)))
    ) {
      last.end = Math.max(last.end, change.end);
      last.members.push(change);
    } else groups.push({ start: change.start, end: change.end, members: [change] });
  }
  return groups;
}

import { type Command, InvalidArgumentError } from "commander";
import { describeFields, type MessageFilter, type MessageSummary, STATUSES, type Status } from "../../../api/hub.ts";
import type { Principal } from "../../../base/principal.ts";
import { suggest } from "../../../base/suggest.ts";
import { duration } from "../../../hub/config/duration.ts";
import { isDate, toUtc } from "../../../model/calendar.ts";
import type { Project } from "../../../server/project.ts";
import { commandUser, projectFolder, repeated, wholeNumber, withProject } from "../../context.ts";
import { printTable } from "../../output.ts";

export function asOperator<T>(
  command: Command,
  work: (project: Project, principal: Principal) => Promise<T>,
): Promise<T> {
  const principal = { id: "command line", name: commandUser(), admin: true, groups: [] };
  return withProject(projectFolder(command), (project) => work(project, principal));
}

export const messageId = wholeNumber(1);

export function messageIds(text: string, earlier: number[] = []): number[] {
  return [...earlier, messageId(text)];
}

export function parseDuration(text: string): number {
  const result = duration.safeParse(text);
  if (result.success) return result.data;
  throw new InvalidArgumentError(result.error.issues[0]?.message ?? "");
}

export type FilterOptions = Omit<MessageFilter, "ids" | "fields"> & { field?: Record<string, string> };

export function withFilterOptions(command: Command): Command {
  return command
    .option("--interface <name>", "may be repeated", repeated)
    .option("--status <status>", `${STATUSES.join(", ")}; may be repeated`, statuses)
    .option("--field <name=value>", "an index field; * is a wildcard; may be repeated", fields)
    .option("--text <text>", "anywhere in the log")
    .option("--cause <class/number>", "of the first error, as HTTP/503")
    .option("--reference <number>", "the receiver's document number")
    .option("--from <time>", "created at or after this date or time", moment)
    .option("--to <time>", "created before this date or time", moment);
}

export function filterOf(options: FilterOptions, ids: number[] = []): MessageFilter {
  const { interface: names, status, field, text, cause, reference, from, to } = options;
  return {
    ids: ids.length > 0 ? ids : undefined,
    interface: names,
    status,
    fields: field,
    text,
    cause,
    reference,
    from,
    to,
  };
}

function statuses(text: string, earlier: Status[] = []): Status[] {
  const given = text.split(",").map((each) => {
    const status = STATUSES.find((known) => known === each.toUpperCase());
    if (!status) throw new InvalidArgumentError(suggest(each, STATUSES));
    return status;
  });
  return [...earlier, ...given];
}

function fields(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError("Write it as order=4711.");
  return { ...earlier, [name]: value };
}

function moment(text: string): string {
  if (isDate(text) || toUtc(text)) return text;
  throw new InvalidArgumentError("Write a date as 2026-03-31, or a time as 2026-03-31T14:30:00Z.");
}

export function printMessages(messages: Omit<MessageSummary, "actions">[]): void {
  const rows = messages.map((message) => [
    message.id,
    message.status,
    message.interface,
    message.createdAt,
    describeFields(message),
    message.status === "ERROR" ? (message.error ?? "") : (message.reference ?? ""),
  ]);
  printTable(["ID", "STATUS", "INTERFACE", "CREATED", "FIELDS", "ERROR OR DOCUMENT"], rows, "No message matches.");
}

import type { Command } from "commander";
import {
  describeFields,
  describeValues,
  type MessageDetail,
  type Overview,
  type QueueSummary,
  type Trace,
} from "../../../api/hub.ts";
import { showTrace, traceStart } from "../../../exchange/trace.ts";
import { orFromArchive, toDetail } from "../../../hub/archive/read-back.ts";
import { showMessage } from "../../../hub/monitor/detail.ts";
import { showOverview } from "../../../hub/monitor/overview.ts";
import { listQueues, type QueueFilter } from "../../../hub/monitor/queue-monitor.ts";
import { searchMessages } from "../../../hub/monitor/search.ts";
import { wholeNumber } from "../../context.ts";
import { plain, printTable, report } from "../../output.ts";
import { asOperator, type FilterOptions, filterOf, messageId, printMessages, withFilterOptions } from "./shared.ts";

interface Listing {
  limit: number;
  cursor?: string;
  json?: boolean;
}

export function addMonitorCommands(hub: Command): void {
  hub
    .command("overview")
    .description("traffic and open messages per interface, and failures by cause")
    .option("--hours <n>", "how far back the traffic is counted", wholeNumber(1, 744), 24)
    .option("--json", "print {interfaces, failures}")
    .action(async ({ hours, json }: { hours: number; json?: boolean }, command: Command) => {
      report(
        json,
        await asOperator(command, (project, operator) => showOverview(project.hub, operator, hours)),
        printOverview,
      );
    });

  withFilterOptions(hub.command("messages"))
    .description("search messages, newest first")
    .option("--limit <n>", "at most this many", wholeNumber(1), 50)
    .option("--cursor <id>", "only those before this id", (text) => String(messageId(text)))
    .option("--json", "print {items, next}")
    .action(async (options: FilterOptions & Listing, command: Command) => {
      const page = await asOperator(command, (project, operator) =>
        searchMessages(project.hub, operator, filterOf(options), options),
      );
      report(options.json, page, ({ items, next }) => {
        printMessages(items);
        if (next) console.log(`More follow: add --cursor ${next}`);
      });
    });

  hub
    .command("show")
    .description("a message with its log, runs and payload, from the archive too")
    .argument("<id>", "the message", messageId)
    .option("--json", "print it as JSON")
    .action(async (id: number, { json }: { json?: boolean }, command: Command) => {
      const message = await asOperator(command, (project, operator) =>
        orFromArchive(project.hub, operator, id, showMessage(project.hub, operator, id), toDetail),
      );
      report(json, message, printMessage);
    });

  hub
    .command("queues")
    .description("the queues that hold messages, and what each message waits for")
    .option("--key <text>", "anywhere in the key")
    .option("--blocked", "only those that will not move by themselves")
    .option("--limit <n>", "at most this many", wholeNumber(1), 50)
    .option("--cursor <key>", "only those after this key")
    .option("--json", "print {items, next}")
    .action(async (options: QueueFilter & Listing, command: Command) => {
      const page = await asOperator(command, (project, operator) =>
        listQueues(project.hub, operator, options, options),
      );
      report(options.json, page, ({ items, next }) => {
        printQueues(items);
        if (next) console.log(`More follow: add --cursor "${plain(next)}"`);
      });
    });

  hub
    .command("trace")
    .description("follow work from the field to the ERP's document number, from either end")
    .option("--message <id>", "from a message", messageId)
    .option("--object <id>", "from a work package, a task or another object")
    .option("--reference <number>", "from the ERP's document number")
    .option("--json", "print {subject, entries, messages}")
    .action(async (options: Parameters<typeof traceStart>[0] & { json?: boolean }, command: Command) => {
      const start = traceStart(options);
      report(
        options.json,
        await asOperator(command, (project, operator) => showTrace(project.hub, project.repository, operator, start)),
        printTrace,
      );
    });
}

function printOverview({ interfaces, failures }: Overview): void {
  const rows = interfaces.map(({ name, open, traffic, lastMessageAt }) => [
    name,
    ...(["succeeded", "failed"] as const).map((kind) => traffic.reduce((sum, point) => sum + point[kind], 0)),
    Object.entries(open)
      .map(([status, count]) => `${count} ${status}`)
      .join(", "),
    lastMessageAt ?? "",
  ]);
  printTable(["INTERFACE", "SUCCEEDED", "FAILED", "OPEN", "LAST MESSAGE"], rows, "No interface is declared.");
  console.log();
  const causes = failures.map((group) => [group.count, group.interface, group.cause, group.error]);
  printTable(["IN ERROR", "INTERFACE", "CAUSE", "EXAMPLE"], causes, "No message is in ERROR.");
}

function printMessage(message: MessageDetail): void {
  const { id, status, archived, waitsFor, log, history, payload, mapped, reference } = message;
  const facts = [
    message.interface,
    describeFields(message),
    reference && `document ${reference}`,
    archived && "archived",
  ];
  console.log(plain(`Message ${id} is in ${status}: ${facts.filter(Boolean).join(" · ")}`));
  for (const reason of waitsFor) console.log(plain(`It waits for ${reason}.`));
  console.log();
  const entries = log.map((entry) => [
    entry.at,
    entry.run ?? "",
    entry.step ?? "",
    `${entry.type} ${entry.class}/${entry.number}`,
    entry.text,
  ]);
  printTable(["AT", "RUN", "STEP", "TYPE", "TEXT"], entries, "Nothing was logged.");
  console.log();
  const runs = history.map((run) => [run.number, run.status, run.startedAt, run.endedAt ?? "", run.startedBy]);
  printTable(["RUN", "STATUS", "STARTED", "ENDED", "BY"], runs, "It has not run yet.");
  console.log(`\nPayload: ${JSON.stringify(payload, null, 2)}`);
  if (mapped !== null) console.log(`Mapped: ${JSON.stringify(mapped, null, 2)}`);
}

function printQueues(queues: QueueSummary[]): void {
  const rows = queues.flatMap(({ key, length, messages }) => [
    ...messages.map((message) => [
      key,
      message.position,
      message.id,
      message.status,
      message.waitsFor.join("; ") || (message.error ?? ""),
    ]),
    ...(length > messages.length ? [[key, "…", "", "", `and ${length - messages.length} more`]] : []),
  ]);
  printTable(["QUEUE", "PLACE", "MESSAGE", "STATUS", "WAITS FOR, OR ERROR"], rows, "No queue matches.");
}

function printTrace({ subject, entries, messages }: Trace): void {
  if (subject) {
    console.log(plain(subject.title));
    const rows = entries.map((entry) => [entry.enteredAt, entry.user, entry.title, describeValues(entry)]);
    printTable(["ENTERED", "BY", "ON", "VALUES"], rows, "Nothing was entered on a device.");
    console.log();
  }
  printMessages(messages);
}

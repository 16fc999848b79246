import { text as readAll } from "node:stream/consumers";
import type { Command } from "commander";
import { BULK_ACTIONS, type BulkAction, type BulkResult, type Receipt } from "../../../api/hub.ts";
import type { Principal } from "../../../base/principal.ts";
import { count } from "../../../base/words.ts";
import { readTextFile } from "../../../exchange/text.ts";
import { applyBulk, applyEach, type BulkRequest, MAX_BULK, previewBulk } from "../../../hub/bulk.ts";
import { edit } from "../../../hub/edit.ts";
import { Worker } from "../../../hub/engine/worker.ts";
import { accept, type Submission } from "../../../hub/intake.ts";
import { skipGap } from "../../../hub/monitor/queue-monitor.ts";
import { type Payload, parsePayload, toPayload } from "../../../hub/payload/parse.ts";
import type { Hub } from "../../../hub/setup.ts";
import { EXIT_FAILURE, EXIT_USAGE, wholeNumber } from "../../context.ts";
import { plain, report } from "../../output.ts";
import {
  asOperator,
  type FilterOptions,
  filterOf,
  messageId,
  messageIds,
  parseDuration,
  printMessages,
  withFilterOptions,
} from "./shared.ts";

const DESCRIPTIONS: Record<BulkAction, string> = {
  restart: "run failed messages again, or release those in READY or COPY",
  acknowledge: "close failed messages without running them, and free their queues",
  cancel: "close messages that are held, delayed or waiting, without running them",
  copy: "make copies, which wait in COPY",
};

type BulkOptions = FilterOptions &
  Pick<BulkRequest, "limit" | "pace" | "comment"> & { dryRun?: boolean; json?: boolean };

export function addActionCommands(hub: Command): void {
  hub
    .command("send")
    .description("put a message into an interface; a running server processes it")
    .argument("<interface>", "an interface, a workflow or a router")
    .argument("<file>", 'a JSON or CSV file, or "-" for JSON on standard input')
    .option("--key <key>", "an idempotency key: a repeat gives the first message")
    .option("--delay <duration>", "start no sooner than this, as 10m", parseDuration)
    .option("--json", "print {id, status}")
    .action(
      async (
        name: string,
        file: string,
        options: { key?: string; delay?: number; json?: boolean },
        command: Command,
      ) => {
        const startAt = options.delay === undefined ? undefined : Date.now() + options.delay;
        const submission = { interface: name, payload: await readPayload(file), idempotencyKey: options.key, startAt };
        const receipt = await asOperator(command, (project, operator) => send(project.hub, operator, submission));
        report(options.json, receipt, printReceipt);
        if (receipt.status === "ERROR") process.exitCode = EXIT_FAILURE;
      },
    );

  for (const action of BULK_ACTIONS) addBulkCommand(hub, action);

  hub
    .command("edit")
    .description("replace a message by one with another payload")
    .argument("<id>", "the message", messageId)
    .argument("<file>", 'the new payload, or "-" for standard input')
    .option("--json", "print the new message's {id, status}")
    .action(async (id: number, file: string, { json }: { json?: boolean }, command: Command) => {
      const payload = await readPayload(file);
      report(
        json,
        await asOperator(command, (project, operator) => edit(project.hub, operator, id, payload)),
        printReceipt,
      );
    });

  hub
    .command("skip")
    .description("stop a sequenced queue from waiting for a missing index")
    .argument("<queue>", "the queue's key")
    .argument("<index>", "the index that it waits for", wholeNumber(1))
    .option("--json", "print {head}")
    .action(async (key: string, index: number, { json }: { json?: boolean }, command: Command) => {
      const result = await asOperator(command, (project, operator) => skipGap(project.hub, operator, key, index));
      report(json, result, ({ head }) => console.log(`${key} goes on with index ${head}.`));
    });
}

function addBulkCommand(hub: Command, action: BulkAction): void {
  const command = withFilterOptions(hub.command(action))
    .description(DESCRIPTIONS[action])
    .argument("[ids...]", "the messages; or choose them by the options", messageIds)
    .option("--limit <n>", "at most this many, the oldest first", wholeNumber(1, MAX_BULK), MAX_BULK)
    .option("--dry-run", "only list the messages that it would touch")
    .option("--json", "print {done, refused}");
  if (action === "restart") command.option("--pace <duration>", "the time between two starts, as 2s", parseDuration);
  if (action === "acknowledge" || action === "cancel") command.option("--comment <text>", "why, for the log");

  command.action(async (ids: number[] | undefined, options: BulkOptions) => {
    const hasFilter = Object.values(filterOf(options)).some(Boolean);
    if (!hasFilter && !ids?.length)
      command.error("error: name messages by id, or by an option such as --status", { exitCode: EXIT_USAGE });
    const request: BulkRequest = {
      ...options,
      action,
      filter: filterOf(options, ids),
      evenIfUnknown: ids?.length === 1,
    };

    if (options.dryRun) {
      const preview = await asOperator(command, (project, operator) => previewBulk(project.hub, operator, request));
      return report(options.json, preview, ({ ids: chosen, sample, skipped }) => {
        printMessages(sample);
        console.log(`It would ${action} ${count(chosen.length, "message")}.`);
        for (const each of skipped) console.log(`Left alone: ${each.count} ${each.reason}.`);
      });
    }
    // Messages that are named by id are not passed over in silence: each refusal is reported.
    const result = await asOperator(command, (project, operator) =>
      hasFilter
        ? applyBulk(project.hub, operator, request)
        : applyEach(project.hub, operator, request, (ids ?? []).slice(0, request.limit)),
    );
    report(options.json, result, printBulkResult);
    if (result.refused.length > 0) process.exitCode = EXIT_FAILURE;
  });
}

/** A synchronous message runs in this process, and so needs a worker of its own. */
async function send(hub: Hub, operator: Principal, submission: Submission): Promise<Receipt> {
  const worker = new Worker(hub, console.error);
  await worker.start({ claims: false });
  return accept(hub, worker, operator, submission).finally(() => worker.stop());
}

async function readPayload(file: string): Promise<Payload> {
  const text = file === "-" ? await readAll(process.stdin) : (await readTextFile(file)).text;
  return /\.csv$/i.test(file) ? parsePayload(toPayload(text).text) : parsePayload(text);
}

function printReceipt({ id, status }: Receipt): void {
  console.log(`Message ${id} is in ${status}.`);
}

function printBulkResult({ done, refused }: BulkResult): void {
  done.forEach(printReceipt);
  for (const { reason } of refused) console.error(plain(reason));
  if (done.length + refused.length === 0) console.log("No message qualifies. --dry-run says why.");
}

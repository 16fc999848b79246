import { Cron } from "croner";
import { messageOf, Problem } from "../../base/problem.ts";
import type { Path } from "../../base/schema-issues.ts";
import { unknownName } from "../../base/suggest.ts";
import { namesInPattern } from "../../model/pattern.ts";
import type { Alert, IndexField, InterfaceDefinition, MultiIndex, Schedule } from "../definitions.ts";
import type { IndexValues } from "../handlers.ts";
import { ALERT_MAIL } from "../objects/names.ts";
import { MAX_QUEUE_KEY_LENGTH } from "../payload/indexing.ts";
import { compileSchema } from "../payload/schema.ts";
import { compilePoll } from "../sap/odata/poll.ts";
import { handlerStep } from "../steps/coded.ts";
import type { LocalAction } from "../steps/step.ts";
import { checkPlaceholders } from "../steps/template.ts";
import type { Compilation } from "./compilation.ts";
import { compileSteps, pauses, placed } from "./compile-steps.ts";
import type { IndexFieldSource, InterfaceSource } from "./source-schema.ts";
import { logFilter, wildcard } from "./wildcard.ts";

export function compileInterface(
  compilation: Compilation,
  path: Path,
  name: string,
  source: InterfaceSource,
  standardFields: string[] = [],
): InterfaceDefinition {
  const { file } = compilation;
  const at = (...rest: Path): Path => [...path, ...rest];
  const { destinations, restartGroups } = compilation.source;
  const destination = compilation.find(at("destination"), "destination", destinations, source.destination);
  const group = compilation.find(at("autoRestart"), "restart group", restartGroups, source.autoRestart);
  const { schema, trigger, watch, schedule, poll } = source;
  const fields = [...standardFields, ...Object.keys(source.index)];
  const setting = { destination, destinationName: source.destination, fields };
  const steps = compileSteps(compilation, placed(at("steps"), source.steps), setting);
  checkProcessing(compilation, path, source);
  checkTexts(compilation, path, source, fields);
  checkQueues(compilation, path, source, fields);

  return {
    name,
    description: source.description ?? "",
    processing: source.processing,
    checkSchema: schema && file.check(at("schema"), () => compileSchema(schema)),
    index: compileFields(compilation, at("index"), source.index, source.indexMapper !== undefined),
    indexMapper: compilation.immediateMapper<IndexValues>(at("indexMapper"), source.indexMapper),
    multiIndexes: source.multiIndex.map((table, index) =>
      compileMultiIndex(compilation, at("multiIndex", index), table),
    ),
    queues: source.queue,
    destination: destination && { name: source.destination ?? "", concurrency: destination.concurrency },
    delay: source.delay,
    links: source.links,
    stepsFor: () => steps,
    isLocal: steps.every(({ action }) => action.kind === "local"),
    acknowledge: compileAcknowledge(compilation, at("acknowledge"), source.acknowledge),
    restartGroup: group && { ...group, name: source.autoRestart ?? "", matches: logFilter(group.messages) },
    alerts: source.alerts.map((alert, index) => compileAlert(compilation, at("alerts", index), alert)),
    trigger: trigger && { ...trigger, properties: trigger.properties },
    watch: watch && { ...watch, matches: wildcard(watch.pattern) },
    schedule: schedule && file.check(at("schedule"), () => compileSchedule(schedule)),
    poll: poll && file.check(at("poll"), () => compilePoll(poll, { ...setting, compilation, path })),
  };
}

function compileSchedule({ cron, timeZone }: NonNullable<InterfaceSource["schedule"]>): Schedule {
  try {
    const times = new Cron(cron, { timezone: timeZone, mode: "5-part" });
    if (!times.nextRun()) throw new Error("That time never comes.");
    return { latest: (now) => times.previousRuns(1, now)[0] };
  } catch (cause) {
    throw new Problem(
      "invalid_value",
      `A schedule has five fields, as "0 2 * * *", and a zone such as Europe/Oslo. ${messageOf(cause)}`,
      { cause },
    );
  }
}

function compileFields(
  compilation: Compilation,
  path: Path,
  sources: Record<string, IndexFieldSource>,
  hasMapper: boolean,
): IndexField[] {
  return Object.entries(sources).map(([name, source]) => {
    const { path: text, optional } = typeof source === "string" ? { path: source, optional: false } : source;
    if (text === undefined && !hasMapper)
      compilation.file.fault([...path, name], `"${name}" needs a path, or a mapper to fill it.`);
    return { name, path: compilation.payloadPath([...path, name], text), optional };
  });
}

function compileMultiIndex(
  compilation: Compilation,
  path: Path,
  source: InterfaceSource["multiIndex"][number],
): MultiIndex {
  if (source.base === undefined && source.mapper === undefined) {
    compilation.file.fault(path, 'A multi-index table needs a "base" path or a "mapper".');
  }
  return {
    base: compilation.payloadPath([...path, "base"], source.base),
    fields: compileFields(compilation, [...path, "fields"], source.fields, source.mapper !== undefined),
    mapper: compilation.immediateMapper<IndexValues[]>([...path, "mapper"], source.mapper),
  };
}

function compileAcknowledge(compilation: Compilation, path: Path, name: string | undefined): LocalAction | undefined {
  const handler = compilation.handler(path, name);
  const action = handler && handlerStep(handler);
  if (action?.kind !== "remote") return action;
  compilation.file.fault(
    path,
    "An acknowledge handler must be local. To tell another system, let it `send` a message.",
  );
  return undefined;
}

function compileAlert({ file }: Compilation, path: Path, source: InterfaceSource["alerts"][number]): Alert {
  const { workflow = ALERT_MAIL, mail, silence, messages } = source;
  if ((source.workflow === undefined) === (mail === undefined))
    file.fault(path, 'An alert needs either "workflow" or "mail".');
  if (silence !== undefined && messages) file.fault(path, 'An alert has "silence" or "messages". Make it two.');
  if (mail?.includes("${")) file.fault(path, "Write the address itself here, or start a workflow with a mail step.");
  return { workflow, to: mail, ...(silence === undefined ? { matches: logFilter(messages ?? [{}]) } : { silence }) };
}

function checkTexts({ file }: Compilation, path: Path, source: InterfaceSource, fields: string[]): void {
  for (const [index, { http, file: written, export: exported, mail, approval, wait }] of source.steps.entries()) {
    const texts = [
      http?.url,
      Object.values(http?.headers ?? {}),
      written?.name,
      exported?.name,
      Object.values(mail ?? {}),
      approval?.title,
      approval?.text,
      wait?.status,
    ];
    for (const text of texts.flat(2))
      file.check([...path, "steps", index], () => checkPlaceholders(text ?? "", fields));
  }
  for (const [label, address] of Object.entries(source.links)) {
    for (const name of namesInPattern(address).filter((each) => each !== "reference" && !fields.includes(each))) {
      file.fault([...path, "links", label], unknownName("index field", name, [...fields, "reference"]));
    }
  }
}

function checkProcessing({ file }: Compilation, path: Path, source: InterfaceSource): void {
  const needsAutomatic = { queue: source.queue.length > 0, delay: source.delay > 0 };
  const needsAsynchronous = {
    autoRestart: source.autoRestart,
    acknowledge: source.acknowledge,
    trigger: source.trigger,
    watch: source.watch,
    schedule: source.schedule,
    poll: source.poll,
  };
  const unfit = {
    ...(source.processing === "automatic" ? {} : needsAutomatic),
    ...(source.processing === "synchronous" ? needsAsynchronous : {}),
  };
  if (source.processing === "synchronous" && source.steps.some(pauses)) {
    file.fault(
      [...path, "processing"],
      "A synchronous caller cannot wait for an approval or a status. Make it automatic.",
    );
  }
  for (const [setting, isUsed] of Object.entries(unfit)) {
    if (isUsed)
      file.fault([...path, setting], `"${setting}" does not go with ${source.processing} processing. Remove one.`);
  }
}

function checkQueues({ file }: Compilation, path: Path, source: InterfaceSource, fields: string[]): void {
  for (const [index, { key, sequence }] of source.queue.entries()) {
    const place = [...path, "queue", index];
    for (const name of [...namesInPattern(key), ...(sequence === undefined ? [] : [sequence])]) {
      if (!fields.includes(name)) file.fault(place, unknownName("index field", name, fields));
    }
    if (key.replace(/\{[^{}]*\}/g, "").length > MAX_QUEUE_KEY_LENGTH) {
      file.fault(place, `A queue key has at most ${MAX_QUEUE_KEY_LENGTH} characters. Shorten this one.`);
    }
    if (sequence !== undefined && source.queue.length > 1) {
      file.fault(place, "A sequenced queue must be the interface's only one: two orders could wait for each other.");
    }
  }
}

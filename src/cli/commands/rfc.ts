import { writeFile } from "node:fs/promises";
import { text as readStream } from "node:stream/consumers";
import { type Command, Option } from "commander";
import { isRecord } from "../../base/collections.ts";
import { codeOf, messageOf, Problem } from "../../base/problem.ts";
import { readTextFile } from "../../exchange/text.ts";
import { isFailure } from "../../hub/log.ts";
import type { AbapRecord, FunctionDescription } from "../../sap/abap/types.ts";
import { abapToJson } from "../../sap/abap/values.ts";
import { fromBapiret2 } from "../../sap/bapiret.ts";
import type { RfcDestination } from "../../sap/rfc/client/destination.ts";
import type { UnitIdentity } from "../../sap/rfc/driver.ts";
import { outline } from "../../sap/rfc/tools/outline.ts";
import { typescriptFor } from "../../sap/rfc/tools/typescript.ts";
import { EXIT_FAILURE, repeated } from "../context.ts";
import { plain, printTable, report } from "../output.ts";
import { addDecodeCommand } from "./rfc-decode.ts";
import { type TargetOptions, withDestination, withTargetOptions } from "./rfc-target.ts";

interface CallFlags extends TargetOptions {
  input?: string;
  file?: string;
  commit?: boolean;
  unit?: UnitIdentity["protocol"];
  queue?: string[];
  id?: string;
  json?: boolean;
}

export function addRfcCommands(program: Command): void {
  const rfc = program.command("rfc").description("call SAP's functions, and look into them");

  withTargetOptions(rfc.command("call"))
    .description("call a function, and print its output")
    .argument("<function>")
    .option("--input <json>", `its parameters, as in '{"REQUTEXT": "Hello"}'`)
    .addOption(new Option("--file <file>", "a JSON file of them, or - for standard input").conflicts("input"))
    .option("--commit", "end in BAPI commit, or in rollback if RETURN holds an error")
    .addOption(new Option("--unit <protocol>", "send it as a unit").choices(["trfc", "bgrfc"]).conflicts("commit"))
    .option("--queue <name>", "the unit's queue; may be repeated for bgrfc", repeated)
    .option("--id <id>", "the id of a unit whose earlier try got no answer")
    .option("--json", "print the output on one line, or a unit's {id, confirmed}")
    .action(async (name: string, flags: CallFlags, command: Command) => {
      if (!flags.unit && (flags.queue ?? flags.id)) command.error("error: --queue and --id need --unit");
      const input = await inputOf(flags);
      await withDestination(command, flags, (destination) =>
        (flags.unit ? sendUnit : call)(destination, name, input, flags),
      );
    });

  withTargetOptions(rfc.command("describe"))
    .description("print a function's parameters, their fields, and its exceptions")
    .argument("<function>")
    .option("--json", "print {name, parameters, exceptions}")
    .action((name: string, flags: TargetOptions & { json?: boolean }, command: Command) =>
      withDestination(command, flags, async (destination) =>
        report(flags.json, await destination.describe(name), printDescription),
      ),
    );

  withTargetOptions(rfc.command("types"))
    .description("write TypeScript types for calling functions")
    .argument("<function...>")
    .option("--out <file>", "default: standard output")
    .action((names: string[], flags: TargetOptions & { out?: string }, command: Command) =>
      withDestination(command, flags, async (destination) => {
        const descriptions: FunctionDescription[] = [];
        for (const name of names) descriptions.push(await destination.describe(name));
        const text = typescriptFor(descriptions);
        if (flags.out === undefined) return void process.stdout.write(text);
        await writeFile(flags.out, text).catch((error: unknown) => {
          throw new Problem("invalid_file", `${flags.out} cannot be written: ${codeOf(error)}.`);
        });
      }),
    );

  addDecodeCommand(rfc);
}

async function inputOf({ input, file }: CallFlags): Promise<AbapRecord> {
  let text = input ?? "{}";
  if (file !== undefined) text = file === "-" ? await readStream(process.stdin) : (await readTextFile(file)).text;
  const place = file ?? "--input";
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new Problem("invalid_value", plain(`${place} is not JSON: ${messageOf(error)}`));
  }
  if (!isRecord(value)) throw new Problem("invalid_value", `${place} must hold an object of parameters by name.`);
  return value as AbapRecord;
}

async function call(destination: RfcDestination, name: string, input: AbapRecord, flags: CallFlags): Promise<void> {
  const output = await (flags.commit
    ? destination.transaction((transaction) => transaction.call(name, input))
    : destination.call(name, input));
  console.log(JSON.stringify(abapToJson(output), null, flags.json ? 0 : 2));
  const failures = fromBapiret2(output.RETURN).filter(isFailure);
  for (const failure of failures) console.error(plain(`${failure.class}/${failure.number} ${failure.text}`));
  if (failures.length > 0) process.exitCode = EXIT_FAILURE;
  else if (!flags.commit && /^BAPI_/i.test(name) && !/GET/i.test(name)) {
    console.error("Nothing was committed. Add --commit to store what a BAPI has changed.");
  }
}

async function sendUnit(destination: RfcDestination, name: string, input: AbapRecord, flags: CallFlags): Promise<void> {
  const unit = destination.createUnit({ protocol: flags.unit, id: flags.id, queues: flags.queue }).add(name, input);
  // Before the try, since the command may be interrupted.
  console.error(`Sending ${unit.id}. If no answer comes, repeat the command with --id ${unit.id}.`);
  const { ignored } = await unit.submit();
  if (ignored.length > 0) console.error(`Not sent, since a unit has no such parameters: ${ignored.join(", ")}.`);
  const confirmed = await unit.confirm().then(
    () => true,
    () => false,
  );
  report(flags.json, { id: unit.id, confirmed }, () =>
    console.log(`SAP has taken ${unit.id}${confirmed ? "" : ", but confirming it failed"}. Do not send it again.`),
  );
}

function printDescription(description: FunctionDescription): void {
  printTable(
    ["NAME", "DIRECTION", "TYPE", "DESCRIPTION"],
    outline(description).map((row) => ["  ".repeat(row.depth) + row.name, row.direction, row.type, row.description]),
    `${description.name} has no parameters.`,
  );
  if (description.exceptions.length > 0) console.log(`\nExceptions: ${plain(description.exceptions.join(", "))}`);
}

import { type Command, Option } from "commander";
import { Problem } from "../../base/problem.ts";
import { type DestinationSource, destination as destinationSchema } from "../../hub/config/destination-schema.ts";
import { RfcDestinations, type Via } from "../../hub/sap/rfc/destinations.ts";
import type { RfcPlace } from "../../hub/sap/rfc/options.ts";
import { SapError } from "../../sap/errors.ts";
import type { RfcDestination } from "../../sap/rfc/client/destination.ts";
import { projectFolder, wholeNumber, withProject } from "../context.ts";
import { plain } from "../output.ts";

export interface TargetOptions {
  destination?: string;
  connection?: string;
  ini?: string;
  via?: Via;
  timeout: number;
}

type Work = (destination: RfcDestination) => Promise<void>;

export function withTargetOptions(command: Command): Command {
  // biome-ignore lint/suspicious/noTemplateCurlyInString: the form in which the user names a variable
  const example = "'ashost=sap1 sysnr=00 client=100 user=ME passwd=${SAP_PASSWORD}'";
  return command
    .option("--destination <name>", "one of interfaces.yaml (default: the only one), or a DEST of --ini")
    .option("--connection <string>", `without a project, as in ${example}`)
    .option("--ini <file>", "without a project: a sapnwrfc.ini")
    .addOption(new Option("--via <route>", "default: rfc if the destination has that").choices(["rfc", "soap"]))
    .option("--timeout <seconds>", "how long SAP has for each answer; 0 for no limit", wholeNumber(0, 86_400), 60);
}

export function withDestination(command: Command, options: TargetOptions, work: Work): Promise<void> {
  const { connection, ini, destination: name } = options;
  if (connection === undefined && ini === undefined) {
    return withProject(projectFolder(command), ({ hub, directory, config, variables }) =>
      using(hub.definition.destinations, { directory, code: config, variables }, options, work),
    );
  }
  if (ini !== undefined && name === undefined) command.error("error: --ini needs --destination");
  const source = destinationSchema.parse({ rfc: { connection, ini } });
  return using({ [name ?? "SAP"]: source }, { directory: ".", code: {}, variables: process.env }, options, work);
}

async function using(
  sources: Record<string, DestinationSource>,
  place: RfcPlace,
  options: TargetOptions,
  work: Work,
): Promise<void> {
  const all = new RfcDestinations(sources, place);
  try {
    const destination = all.get(options.destination ?? onlyOne(sources), options.via);
    destination.configure({ call_timeout: options.timeout });
    await work(destination);
  } catch (error) {
    throw error instanceof SapError ? new Problem(error.code, plain(`${error.name}: ${error.message}`)) : error;
  } finally {
    await all.close();
  }
}

function onlyOne(sources: Record<string, DestinationSource>): string {
  const all = Object.keys(sources);
  const direct = all.filter((name) => sources[name]?.rfc);
  const [only, second] = direct.length > 0 ? direct : all;
  if (only !== undefined && second === undefined) return only;
  if (only === undefined)
    throw new Problem("not_found", "interfaces.yaml has no destination. Add one, or use --connection.");
  throw new Problem("invalid_value", `Choose one with --destination: ${all.join(", ")}.`);
}

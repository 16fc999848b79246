import { type Command, Option } from "commander";
import { openLog } from "../../server/operations/log.ts";
import type { Project } from "../../server/project.ts";
import type { ListenOptions, RunningServer } from "../../server/start.ts";
import { projectFolder, wholeNumber, withProject } from "../context.ts";

export function addServeCommand(program: Command): void {
  program
    .command("serve")
    .description("run the server: the field app, the Cockpit, the API and the hub")
    .addOption(
      new Option("--port <n>", "default: 4000; 0 takes a free one").env("PORT").argParser(wholeNumber(0, 65535)),
    )
    .option("--host <h>", "default: 127.0.0.1")
    .addOption(
      new Option("--drain <seconds>", "after SIGTERM, serve on for so long while /readyz fails; default: 0")
        .env("DRAIN_SECONDS")
        .argParser(wholeNumber(0, 3600)),
    )
    .action((options: ServeOptions, command: Command) => {
      const folder = projectFolder(command);
      return withProject(folder, (project) => serve(project, folder, options));
    });
}

interface ServeOptions extends ListenOptions {
  drain?: number | undefined;
}

async function serve(project: Project, folder: string, options: ServeOptions): Promise<void> {
  const signalled = firstSignal();
  // A log that is on a full disk must not take the server down.
  process.stderr.on("error", () => {});
  const log = openLog(project.variables);
  // Nor must a promise that a handler has let fall.
  process.on("unhandledRejection", (error) => log.error({ err: error }, "A promise failed, and nothing awaited it."));
  const { startServer } = await import("../../server/start.ts");
  const server = await startServer(project, options);
  console.log(banner(server, folder));

  const reason = await Promise.race([signalled, server.outdated]);
  log.info({ reason: String(reason) }, "The server is stopping.");
  await server.close({ drainMs: reason === "SIGTERM" ? (options.drain ?? 0) * 1000 : 0 });
  if (reason instanceof Error) throw reason;
}

/** A second signal finds no listener, and so ends the process at once. */
function firstSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    const listener = (signal: NodeJS.Signals): void => {
      process.off("SIGINT", listener).off("SIGTERM", listener);
      resolve(signal);
    };
    process.on("SIGINT", listener).on("SIGTERM", listener);
  });
}

function banner({ url, standInUrl, newUsers }: RunningServer, folder: string): string {
  const row = (label: string, text: string): string => `  ${label.padEnd(14)}${text}`;
  const reset = `npx walkdown user password NAME${folder === "." ? "" : ` --project ${folder}`}`;
  return [
    `Walkdown is running at ${url}`,
    "",
    row("Field app", `${url}/`),
    row("Cockpit", `${url}/cockpit`),
    ...(standInUrl ? [row("Stand-in ERP", `${standInUrl}/  (for trials; not a real ERP)`)] : []),
    "",
    ...newUsers.map(({ name, password }) => `  Sign in as ${name} with the password ${password}`),
    `  Passwords are shown only at the first start. For a new one: ${reset}`,
    "",
  ].join("\n");
}

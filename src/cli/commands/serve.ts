import { type Command, Option } from "commander";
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
    .action((options: ListenOptions, command: Command) =>
      withProject(projectFolder(command), async (project) => {
        const stopRequested = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
        // A promise that a handler has let fall must not take the other messages down with it.
        process.on("unhandledRejection", (error) => console.error("A promise failed, and nothing awaited it:", error));
        const { startServer } = await import("../../server/start.ts");
        const server = await startServer(project, options);
        console.log(banner(server, projectFolder(command)));
        await stopRequested;
        await server.close();
      }),
    );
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

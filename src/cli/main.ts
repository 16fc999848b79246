import { CommanderError } from "commander";
import { Problem } from "../base/problem.ts";
import { EXIT_FAILURE, EXIT_USAGE } from "./context.ts";
import { createProgram } from "./program.ts";

// The reader of a pipe, such as `head`, may leave early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE;
  else {
    console.error(error instanceof Problem ? error.message : error);
    process.exitCode = EXIT_FAILURE;
  }
}

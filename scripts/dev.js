// `npm run dev`: the example with hot reload. Vite serves the app; the server restarts when its source changes.
import { spawn } from "node:child_process";
import { EXAMPLE, ensureExample } from "./example.js";
import { ensureBuilt, ensureInstalled, root } from "./setup.js";

ensureInstalled();
ensureBuilt();
ensureExample();

const watch = ["watch", "--clear-screen=false", "--include", `${EXAMPLE}/interfaces.yaml`];
const children = [
  ["node_modules/tsx/dist/cli.mjs", ...watch, "src/cli/main.ts", "serve", "--project", EXAMPLE],
  ["node_modules/vite/bin/vite.js", "--clearScreen=false"],
].map((args) => spawn(process.execPath, args, { cwd: root, stdio: ["ignore", "inherit", "inherit"] }));

const stop = () => {
  for (const child of children) child.kill();
};
for (const child of children) child.on("exit", stop);
process.on("SIGINT", stop).on("SIGTERM", stop);

// `npm start`: from a fresh clone to a running example. Arguments go to `walkdown serve`.
import { EXAMPLE, ensureExample } from "./example.js";
import { ensureBuilt, ensureInstalled, root } from "./setup.js";

ensureInstalled();
ensureBuilt();
ensureExample();

// The server runs in this process, so that a signal to it is a signal to the server.
process.chdir(root);
process.argv.splice(2, 0, "serve", "--project", EXAMPLE);
await import("../bin/walkdown.js");

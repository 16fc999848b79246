import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** On LevelDB, or with `adapter: "memory"`. */
export const PouchDB = require("pouchdb-node").plugin(require("pouchdb-adapter-memory"));

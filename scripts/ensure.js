// The steps that npm's scripts run first: `installed`, `built`, `rebuilt`, and `prepared` after an install.
import { ensureBuilt, ensureInstalled, ensurePrepared } from "./setup.js";

const wanted = process.argv[2];
if (wanted === "prepared") ensurePrepared();
else ensureInstalled();
if (wanted !== "installed") ensureBuilt({ force: wanted === "rebuilt" });

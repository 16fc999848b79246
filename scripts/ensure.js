// The steps that npm's scripts run first: `installed`, `built`, `rebuilt`, and `prepared` after an install.
import { ensureBuilt, ensureInstalled, markInstalled } from "./setup.js";

const wanted = process.argv[2];
if (wanted === "prepared") markInstalled();
else ensureInstalled();
if (wanted !== "installed") ensureBuilt({ force: wanted === "rebuilt" });

import * as peer from "./peer.ts";
import * as walkdown from "./walkdown.ts";

window.bench = { ...walkdown, ...peer };

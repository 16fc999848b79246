import type { NewPrincipal } from "../auth/principals.ts";
import type { HubCode } from "../hub/handlers.ts";

/** What `walkdown.config.ts` exports. */
export interface Config extends HubCode {
  /** Default: 4000. `--port` and the variable PORT come first. */
  port?: number;
  /** Default: 127.0.0.1. */
  host?: string;
  /** The address that users open, for links in mail and for secure cookies. The variable WALKDOWN_URL comes first. */
  url?: string;
  /** Created, with generated passwords, when a server starts and finds no user. Default: an administrator "admin". */
  firstUsers?: NewPrincipal[];
  /** Where archived messages go. Default: data/archive. Several servers need one shared folder. */
  archiveFolder?: string;
  /** Starts a labelled stand-in for an ERP beside the server, and sets STAND_IN_ERP_URL to it. For trials only. */
  standInErp?: boolean;
}

/** Gives an editor the type. */
export function defineConfig(config: Config): Config {
  return config;
}

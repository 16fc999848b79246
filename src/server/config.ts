import type { NewPrincipal } from "../auth/principals.ts";
import type { LiveSource } from "../exchange/live/opc-ua.ts";
import type { HubCode } from "../hub/handlers.ts";
import type { Hooks } from "../sync/hooks.ts";
import type { ChannelConfig } from "./channels/config.ts";
import type { SecurityConfig } from "./security-config.ts";
import type { SsoConfig } from "./sso/config.ts";
import type { StandInConfig } from "./stand-ins.ts";

/** What `walkdown.config.ts` exports. */
export interface Config extends Omit<HubCode, "externalAuth">, SsoConfig, StandInConfig, SecurityConfig, ChannelConfig {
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
  /** Code that runs on what users enter, before it is stored. */
  hooks?: Hooks;
  /** The OPC UA servers that live values name as their `source`. */
  liveSources?: Record<string, LiveSource>;
  /** `tiles` is an address with {z}, {x} and {y}. Without a map, positions show on a plain grid. */
  map?: { tiles: string; attribution?: string };
}

/** Gives an editor the type. */
export function defineConfig(config: Config): Config {
  return config;
}

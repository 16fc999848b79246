import { z } from "zod";
import type { StandIn } from "../maintenance/stand-in/start.ts";
import { HOST, sapVariables } from "../maintenance/stand-in/variables.ts";
import type { Project } from "./project.ts";

export interface StandInConfig {
  /** Starts a labelled stand-in for an ERP beside the server, and sets STAND_IN_ERP_URL to it. For trials only. */
  standInErp?: boolean;
  /** The same stand-in also plays SAP, and sets SAP_URL, SAP_HOST, SAP_USER and the others to itself. */
  standInSap?: boolean;
}

export const STAND_IN_SHAPE = { standInErp: z.boolean().optional(), standInSap: z.boolean().optional() };

/** Starts what the project asks for, on the ports after the server's own. */
export async function startStandIns(
  { config, variables, dataDirectory }: Pick<Project, "config" | "variables"> & { dataDirectory?: string },
  port: number,
): Promise<{ url: string | undefined; close(): Promise<unknown> }> {
  let standIn: StandIn | undefined;
  if (config.standInErp || config.standInSap) {
    const { startStandIn } = await import("../maintenance/stand-in/start.ts");
    const playsSap = config.standInSap === true;
    standIn = await startStandIn({ folder: dataDirectory, port: port && port + 1, mayMove: true, playsSap });
    Object.assign(variables, standIn.variables);
  }
  return { url: standIn?.url, close: async () => standIn?.close() };
}

/** For checking a project without starting it: the variables that a server would set itself. */
export function assumeStandIns({ config, variables }: Project): void {
  const url = `http://${HOST}`;
  if (config.standInErp || config.standInSap) variables.STAND_IN_ERP_URL = url;
  if (config.standInSap) Object.assign(variables, sapVariables(url, 3300, 3300));
}

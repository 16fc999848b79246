import { onTestFinished } from "vitest";
import { startStandIn } from "../../src/maintenance/stand-in/start.ts";
import { apiClient } from "./http.ts";

export const BASIC = `Basic ${btoa("WALKDOWN:stand-in")}`;

/** What a test can do to a stand-in that runs at this address. */
export function standInControl(url) {
  const api = apiClient(url);
  const control = (name, input) => api.post(`/stand-in/${name}`, input);
  const documents = async (kind) => (await api.get("/documents")).documents.filter((each) => each.kind === kind);
  return { api, control, documents, switch: (position) => fetch(`${url}/switch/${position}`, { method: "POST" }) };
}

/** The stand-in as SAP, in this process. */
export async function standInSap(options = {}) {
  const standIn = await startStandIn({ port: 0, playsSap: true, ...options });
  onTestFinished(() => standIn.close());
  const { SAP_RFC_PORT, SAP_GATEWAY_PORT } = standIn.variables;
  const port = {
    http: Number(new URL(standIn.url).port),
    rfc: Number(SAP_RFC_PORT),
    gateway: Number(SAP_GATEWAY_PORT),
  };
  async function restart() {
    await standIn.close();
    return standInSap({ ...options, port, faults: standIn.system.faults });
  }
  return { ...standIn, ...standInControl(standIn.url), restart };
}

import { join } from "node:path";
import { OPCUACertificateManager } from "node-opcua-certificate-manager";
import { OPCUAServer } from "node-opcua-server";
import { onTestFinished } from "vitest";
import { folderWith } from "./places.ts";

/** A real OPC UA server on loopback, with the variable ns=1;s=Flow. */
export async function opcUaServer({ port = 0, ...options } = {}) {
  const folder = folderWith();
  const certificates = (name) =>
    new OPCUACertificateManager({ rootFolder: join(folder, name), automaticallyAcceptUnknownCertificate: true });
  const server = new OPCUAServer({
    port,
    host: "127.0.0.1",
    hostname: "127.0.0.1",
    serverCertificateManager: certificates("server"),
    userCertificateManager: certificates("users"),
    ...options,
  });
  await server.initialize();
  const { addressSpace } = server.engine;
  const flow = addressSpace.getOwnNamespace().addVariable({
    organizedBy: addressSpace.rootFolder.objects,
    browseName: "Flow",
    nodeId: "s=Flow",
    dataType: "Double",
  });
  const set = (value) => flow.setValueFromSource({ dataType: "Double", value });
  set(12.5);
  await server.start();
  let stopping;
  const stop = () => {
    stopping ??= server.shutdown(0);
    return stopping;
  };
  onTestFinished(stop);
  const taken = server.endpoints[0].port;
  return { url: `opc.tcp://127.0.0.1:${taken}`, port: taken, set, stop, certificate: server.getCertificate() };
}

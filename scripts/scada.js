// `npm run scada`: an OPC UA server on loopback with invented pressures, for trying the example's live values.
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { OPCUACertificateManager } from "node-opcua-certificate-manager";
import { OPCUAServer } from "node-opcua-server";

const folder = mkdtempSync(join(tmpdir(), "walkdown-scada-"));
const certificates = (name) =>
  new OPCUACertificateManager({ rootFolder: join(folder, name), automaticallyAcceptUnknownCertificate: true });
const server = new OPCUAServer({
  port: 0,
  host: "127.0.0.1",
  hostname: "127.0.0.1",
  serverCertificateManager: certificates("server"),
  userCertificateManager: certificates("users"),
});
await server.initialize();

const { addressSpace } = server.engine;
for (const pump of [501, 502, 503, 504]) {
  const variable = addressSpace.getOwnNamespace().addVariable({
    organizedBy: addressSpace.rootFolder.objects,
    browseName: `PT${pump}`,
    nodeId: `s=PT${pump}`,
    dataType: "Double",
  });
  const sense = () =>
    variable.setValueFromSource({
      dataType: "Double",
      value: Math.round(660 + 20 * Math.sin(Date.now() / 9000 + pump)) / 100,
    });
  sense();
  setInterval(sense, 1000);
}
await server.start();
console.log(`In another terminal: SCADA_URL=opc.tcp://127.0.0.1:${server.endpoints[0].port} npm start`);

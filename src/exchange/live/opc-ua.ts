import { X509Certificate } from "node:crypto";
import type { ClientSession, DataValue, OPCUAClient } from "node-opcua-client";
import type { LiveReading } from "../../api/field.ts";
import { codeOf, Problem } from "../../base/problem.ts";

export interface LiveSource {
  /** Such as opc.tcp://scada:4840. */
  url: string;
  user?: string | undefined;
  password?: string | undefined;
  /** With a policy such as "Basic256Sha256", messages are signed and encrypted. */
  securityPolicy?: string | undefined;
  /** The SHA-1 or SHA-256 of the source's certificate, in hex. Without it, any certificate is accepted. */
  thumbprint?: string | undefined;
}

const TIME_LIMIT_MS = 5000;

/** One session with an OPC UA server. It only ever reads. */
export class OpcUaConnection {
  private constructor(
    private readonly client: OPCUAClient,
    private readonly session: ClientSession,
  ) {}

  /** `certificates` is the folder for this client's own certificate and for those that it has come to trust. */
  static async open(
    { url, user, password = "", securityPolicy, thumbprint }: LiveSource,
    certificates: string,
  ): Promise<OpcUaConnection> {
    const [library, { OPCUACertificateManager }] = await Promise.all([
      import("node-opcua-client"),
      import("node-opcua-certificate-manager"),
    ]).catch((cause: unknown) => {
      if (codeOf(cause) !== "ERR_MODULE_NOT_FOUND") throw cause;
      throw new Problem("unavailable", "Live values need Walkdown's optional dependencies. Install them.", { cause });
    });
    const client = library.OPCUAClient.create({
      applicationName: "Walkdown",
      endpointMustExist: false,
      connectionStrategy: { maxRetry: 0 },
      transportTimeout: TIME_LIMIT_MS,
      defaultTransactionTimeout: TIME_LIMIT_MS,
      clientCertificateManager: new OPCUACertificateManager({
        rootFolder: certificates,
        automaticallyAcceptUnknownCertificate: true,
      }),
      ...(securityPolicy && { securityPolicy, securityMode: "SignAndEncrypt" }),
    });
    try {
      await client.connect(url);
      // The channel has proved that the source holds this certificate's key, and no password has left yet.
      if (thumbprint) requireThumbprint([client.serverCertificate].flat()[0], thumbprint);
      const identity =
        user === undefined ? undefined : ({ type: library.UserTokenType.UserName, userName: user, password } as const);
      return new OpcUaConnection(client, await client.createSession(identity));
    } catch (error) {
      await client.disconnect();
      throw error;
    }
  }

  async read(nodeIds: string[]): Promise<LiveReading[]> {
    // 13 is the attribute "Value".
    return (await this.session.read(nodeIds.map((nodeId) => ({ nodeId, attributeId: 13 })))).map(toReading);
  }

  close(): Promise<void> {
    return this.client.disconnect();
  }
}

function requireThumbprint(certificate: Buffer | undefined, expected: string): void {
  const shown = certificate && new X509Certificate(certificate);
  const digits = (text = ""): string => text.replace(/[: ]/g, "").toUpperCase();
  if ([shown?.fingerprint, shown?.fingerprint256].some((each) => digits(each) === digits(expected))) return;
  throw new Error(`The source's certificate has the thumbprint ${digits(shown?.fingerprint256)}, not ${expected}.`);
}

function toReading({ value: { value }, statusCode }: DataValue): LiveReading {
  const quality = statusCode.isGoodish() ? "good" : statusCode.isBad() ? "bad" : "uncertain";
  return {
    value: quality === "bad" ? null : toScalar(value),
    quality,
    at: new Date().toISOString(),
    reason: quality === "good" ? undefined : statusCode.name,
  };
}

function toScalar(value: unknown): LiveReading["value"] {
  if (value === null || value === undefined) return null;
  if (typeof value === "boolean" || (typeof value === "number" && Number.isFinite(value))) return value;
  return value instanceof Date ? value.toJSON() : String(value);
}

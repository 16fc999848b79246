import { LOGON } from "./system.ts";

export const HOST = "127.0.0.1";

/** All of them together, so that a real system's password is never sent to the stand-in, nor the reverse. */
export function sapVariables(url: string, rfcPort: number, gatewayPort: number): Record<string, string> {
  return {
    SAP_URL: url,
    SAP_HOST: HOST,
    SAP_RFC_PORT: String(rfcPort),
    SAP_GATEWAY_PORT: String(gatewayPort),
    SAP_CLIENT: LOGON.client,
    SAP_USER: LOGON.user,
    SAP_PASSWORD: LOGON.password,
  };
}

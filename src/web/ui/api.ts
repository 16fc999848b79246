import { request } from "../../device/http.ts";

/** Calls the server that this page came from, as the signed-in user. */
export function api<T>(method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE", path: string, body?: unknown): Promise<T> {
  return request({ url: location.origin }, method, path, body);
}

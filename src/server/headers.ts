import type { FastifyReply, FastifyRequest } from "fastify";

const NEVER = "base-uri 'none'; frame-ancestors 'none'";

/** Scripts come only from here. Mantine writes its theme into style tags, and the barcode decoder is WebAssembly. */
export const APP_POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "media-src blob:",
  "font-src 'self'",
  "connect-src 'self'",
  "worker-src 'self'",
  "manifest-src 'self'",
  "form-action 'self'",
  NEVER,
].join("; ");

const HEADERS = {
  // All but the app's own files is data. A browser that opens it as a page runs and loads nothing.
  "content-security-policy": `default-src 'none'; form-action 'none'; sandbox allow-downloads; ${NEVER}`,
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
};

export async function addSecurityHeaders(request: FastifyRequest, reply: FastifyReply): Promise<void> {
  reply.headers(HEADERS);
  if (request.protocol === "https") reply.header("strict-transport-security", "max-age=31536000");
}

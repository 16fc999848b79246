export default {
  plant: { config: { channels: { "north-notes": { subscribe: ["north"], publish: ["north"] } } } },
  routes: {
    "GET /healthz": { open: "It says only that the server runs." },
    "GET /readyz": { open: "It says only whether the server can serve." },
    "GET /api/openapi.json": { open: "It is the same for every plant." },
    "POST /api/session": { open: "It is how one signs in." },
    "GET /api/session": { anyUser: "It describes the caller." },
    "DELETE /api/session": { anyUser: "It ends the session that it is called with." },
    "GET /api/map/:z/:x/:y": { anyUser: "Tiles are a map server's, and hold nothing of the plant." },
    "GET /api/channels": { allowed: "owner", shows: "north-notes" },
    "POST /api/channels/:name": { allowed: "owner", path: "/api/channels/north-notes", body: {} },
  },
};

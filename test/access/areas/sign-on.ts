export default {
  routes: {
    "GET /api/sso": { open: "The sign-in page shows it." },
    "POST /api/sso/:provider/start": { open: "It is how one signs in." },
    "GET /api/sso/:provider/callback": { open: "It takes only a provider's answer to this browser's own attempt." },
    "POST /api/sso/:provider/acs": { open: "It takes only a provider's signed answer to an attempt." },
    "GET /api/sso/:provider/metadata": { open: "It holds the server's addresses and its certificate." },
    "POST /api/sso/connections/:name": { anyUser: "It connects the caller." },
    "DELETE /api/sso/connections/:name": { anyUser: "It deletes the caller's tokens." },
  },
};

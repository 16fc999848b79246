import { expect } from "vitest";
import { SECRET } from "../world.ts";

const interfaces = `
interfaces:
  north-orders: { index: { name: name }, steps: [{ handler: fail }] }
  north-queue: { index: { name: name, n: n }, queue: { key: "Q_{name}", sequence: n }, steps: [{ handler: pass }] }
  north-done: { steps: [{ handler: pass }] }
  south-orders: { steps: [{ handler: pass }] }
workflows:
  north-approval: { steps: [{ approval: { title: "{payload.name}", groups: [north] } }] }
  north-wait: { steps: [{ wait: { status: "{payload.name}", within: 1h } }] }
businessObjects:
  Equipment: { 1: { id: TAG, schema: { type: object }, inbound: { steps: [{ handler: pass }] } } }
proxies:
  north: { groups: [north], url: "http://127.0.0.1:9/" }
rights:
  north: { "north-*": [send, display, change], "UBC_*": [send, display] }
  south: { south-orders: [send, display, change] }
`;

const owners = (path, body) => ({ allowed: "owner", path, body });
const listing = (path, shows = SECRET, body) => ({ ...owners(path, body), shows });
const message = (which, action = "", body) => owners((ids) => `/api/hub/messages/${ids[which]}${action}`, body);
const bulk = (ids) => ({ action: "acknowledge", filter: { ids: [ids.bulk] } });
const equipment = (id) => ({ type: "Equipment", type_version: 1, organization_id: "north", id, payload: { TAG: id } });

export default {
  plant: {
    interfaces,
    config: { handlers: { pass() {}, fail: ({ log }) => log.error(`It failed for ${SECRET}.`) } },
  },

  async prepare({ plant, callers: { owner, admin } }) {
    const send = async (name, more, query = "") =>
      (await owner.post(`/api/hub/interfaces/${name}/messages${query}`, { name: SECRET, ...more })).id;
    const ids = {};
    for (const use of ["shown", "restart", "acknowledge", "edit", "bulk"]) ids[use] = await send("north-orders");
    ids.cancel = await send("north-orders", {}, "?startAt=2999-01-01T00:00:00Z");
    ids.archived = await send("north-done");
    await send("north-queue", { n: 2 });
    for (const name of ["north-approval", "north-approval", "north-wait"]) await send(name);
    await owner.post("/ubc/business_objects", equipment(SECRET));
    const busy = `select id from hub_messages where status = 'PEND' or due_at < ${Date.now() + 60_000}`;
    await expect.poll(() => plant.sql(busy)).toEqual([]);
    await admin.post("/api/hub/archive", { olderThan: "0s", filter: { interface: ["north-done"] } });
    const [approve, reject] = (await owner.get("/api/hub/work-items")).items.map(({ id }) => id);
    return { ...ids, approve, reject };
  },

  routes: {
    "GET /api/hub/interfaces": listing(undefined, "north-orders"),
    "GET /api/hub/overview": listing(undefined, "north-orders"),
    "GET /api/hub/messages": [
      listing(),
      listing(`/api/hub/messages?field.name=${SECRET}`),
      listing("/api/hub/messages?text=failed"),
    ],
    "GET /api/hub/queues": listing(),
    "GET /api/hub/work-items": listing(),
    "GET /api/hub/trace": listing(({ shown }) => `/api/hub/trace?message=${shown}`),
    "GET /api/hub/messages/:id": [message("shown"), message("archived")],
    "GET /api/hub/messages/:id/payload": [message("shown", "/payload"), message("archived", "/payload")],
    "POST /api/hub/messages/:id/check": message("shown", "/check", { payload: { name: "x" } }),
    "POST /api/hub/messages/:id/copy": message("shown", "/copy"),
    "POST /api/hub/messages/:id/restart": message("restart", "/restart"),
    "POST /api/hub/messages/:id/acknowledge": message("acknowledge", "/acknowledge"),
    "POST /api/hub/messages/:id/cancel": message("cancel", "/cancel"),
    "POST /api/hub/messages/:id/edit": message("edit", "/edit", { payload: { name: "x" } }),
    "POST /api/hub/bulk/preview": listing(undefined, SECRET, bulk),
    "POST /api/hub/bulk": listing(undefined, "ACK", bulk),
    "POST /api/hub/queues/skip": owners(undefined, { key: `Q_${SECRET}`, index: 1 }),
    "POST /api/hub/work-items/:id/approve": owners(({ approve }) => `/api/hub/work-items/${approve}/approve`),
    "POST /api/hub/work-items/:id/reject": owners(({ reject }) => `/api/hub/work-items/${reject}/reject`),
    "POST /api/hub/interfaces/:name/messages": owners("/api/hub/interfaces/north-done/messages", {}),
    "POST /api/hub/interfaces/:name/statuses": owners("/api/hub/interfaces/north-wait/statuses", {
      key: SECRET,
      status: "success",
    }),

    "GET /ubc/business_object_models/:type/:version": owners("/ubc/business_object_models/Equipment/1"),
    "GET /ubc/object_connections": listing(),
    "POST /ubc/business_objects": owners(undefined, equipment("P-1")),
    "POST /ubc/business_object_statuses": owners(undefined, {
      type: "Equipment",
      id: "P-1",
      organization_id: "north",
      status: "success",
    }),
  },
};

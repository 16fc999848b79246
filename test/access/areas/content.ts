import { WORKS } from "../../support/shutdown.ts";
import { hashOf, SECRET } from "../world.ts";

const FILE = `/api/objects/photo/files/${hashOf(SECRET)}`;
const owners = (path, more) => ({ allowed: "owner", path, ...more });
const listing = (path, shows = SECRET, more) => owners(path, { shows, ...more });

const entry = (number, value, seen) => ({
  id: `entry-${number}`,
  number,
  mutation: { name: "setValue", object: "pump", property: "NOTE", value },
  at: "2026-01-01T00:00:00Z",
  seen,
  epoch: "",
});

export default {
  plant: {
    objects: {
      ...WORKS,
      cabinet: ["Panel", { PARENT: "north" }],
      photo: ["Photo", { OWNER: "pump", FILE: `${hashOf(SECRET)}/note.txt` }],
    },
  },

  async prepare({ plant, callers: { owner, other, admin } }) {
    await owner.call("PUT", `/api/files/${hashOf(SECRET)}?size=${SECRET.length}`, SECRET);
    await other.get("/api/sync/pull?device=other-phone");
    await other.post("/api/objects/panel/checkout");
    await owner.get("/api/sync/pull?device=owner-phone");
    await plant.write([{ id: "pump", class: "Tag", values: { NOTE: SECRET } }]);
    await owner.post("/api/sync/push", { device: "owner-phone", mutations: [entry(1, "Overwritten", 0)] });
    await admin.post("/api/pushes", { kind: "content", object: "pump", message: SECRET });
    return { conflict: (await owner.get("/api/conflicts")).items[0].id };
  },

  routes: {
    "GET /api/contexts": listing("/api/contexts", "North"),
    "GET /api/objects": [
      listing("/api/objects"),
      listing(`/api/objects?class=Tag&where=COST > 1`, "pump"),
      owners("/api/objects?context=North"),
    ],
    "GET /api/objects/:id": owners("/api/objects/pump"),
    "GET /api/objects/:id/history": owners("/api/objects/pump/history"),
    "GET /api/objects/:id/children": owners("/api/objects/north/children"),
    "GET /api/objects/:id/parents": owners("/api/objects/seal/parents"),
    "GET /api/objects/:id/live": owners("/api/objects/pump/live"),
    "GET /api/counts": listing("/api/counts?ids=pump", "pump"),
    "GET /api/scan": listing(`/api/scan?code=${SECRET}`),
    "GET /api/search": listing("/api/search?text=feed", "pump"),
    "POST /api/queries/:name": listing("/api/queries/Tag", SECRET, { body: {} }),
    "POST /api/objects/:id/checkout": owners("/api/objects/cabinet/checkout"),
    "DELETE /api/objects/:id/checkout": { allowed: "other", path: "/api/objects/panel/checkout" },
    "GET /api/conflicts": listing("/api/conflicts"),
    "POST /api/conflicts/:id/review": owners(({ conflict }) => `/api/conflicts/${conflict}/review`),

    "GET /api/objects/:id/files/:hash": [
      owners(FILE),
      // By way of an object of one's own.
      owners((_, caller) => (caller === "owner" ? FILE : FILE.replace("photo", "fan"))),
    ],
    "PUT /api/files/:hash": owners(`/api/files/${hashOf("new")}?size=3&context=North`, { body: "new" }),

    "GET /api/sync/pull": [
      owners("/api/sync/pull?device=owner-phone"),
      listing((_, caller) => `/api/sync/pull?device=${caller}-phone`),
      listing((_, caller) => `/api/sync/pull?device=${caller}-phone&branches=pump&catchUp=pump`),
    ],
    "POST /api/sync/push": owners("/api/sync/push", {
      body: { device: "owner-phone", mutations: [entry(2, "Mine", 0)] },
    }),
    "GET /api/sync/pushes": [
      owners("/api/sync/pushes?device=owner-phone"),
      listing((_, caller) => `/api/sync/pushes?device=${caller}-phone`),
    ],
    "GET /api/sync/events": owners("/api/sync/events?context=North"),
  },
};

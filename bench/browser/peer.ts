import { createRxDatabase } from "rxdb";
import { getRxStorageDexie } from "rxdb/plugins/storage-dexie";
import { expectCount, medianOf, objectsOf, queryOf, searchOf, timed } from "./plant.ts";

const TEXTS = ["CODE", "NAME", "MAKER", "MODEL", "SERIAL", "ROOM", "NOTE"];
const ROUNDS = 3;

let tags;

async function connect() {
  const database = await createRxDatabase({ name: "peer", storage: getRxStorageDexie(), multiInstance: false });
  const properties = {
    id: { type: "string", maxLength: 36 },
    class: { type: "string" },
    change: { type: "number" },
    values: { type: "object" },
  };
  ({ tags } = await database.addCollections({
    tags: { schema: { version: 0, primaryKey: "id", type: "object", properties, required: ["id"] } },
  }));
}

export async function peerStore(size) {
  const objects = objectsOf(size);
  await connect();
  return timed(async () => {
    for (let start = 0; start < size; start += 1000)
      expectCount((await tags.bulkInsert(objects.slice(start, start + 1000))).success.length, 1000);
  });
}

export function peerOpen(size) {
  return timed(async () => {
    await connect();
    expectCount((await tags.find().exec()).length, size);
  });
}

export async function peerFind() {
  const hits = {};
  async function find(name, round, selector) {
    const { length } = await tags.find({ selector }).exec();
    if (round === 0) hits[name] = length;
  }
  const containing = (text) => ({ $regex: text, $options: "i" });
  const search = await medianOf(ROUNDS, (round) =>
    find("searchHits", round, { $or: TEXTS.map((name) => ({ [`values.${name}`]: containing(searchOf(round)) })) }),
  );
  const query = await medianOf(ROUNDS, (round) => {
    const { NAME, PRESSURE, STATE } = queryOf(round);
    return find("queryHits", round, {
      "values.STATE": STATE,
      "values.PRESSURE": { $gte: PRESSURE.gte, $lte: PRESSURE.lte },
      "values.NAME": containing(NAME),
    });
  });
  return { search, query, ...hits };
}

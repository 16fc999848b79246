import { groupBy } from "../base/collections.ts";
import type { PlantObject } from "../content/objects.ts";
import type { LocalContext } from "../hub/handlers.ts";
import { isFinished, resultToHandIn } from "./hand-in.ts";
import type { AssetKey, Incoming, IncomingAsset, IncomingOrder, IncomingPoint, IncomingValues } from "./incoming.ts";
import { type Key, KeyedObjects } from "./keyed-objects.ts";

/** System statuses are abbreviated in the logon language. These are the English and the German ones. */
const NOT_RELEASED = /(^| )(CRTD|EROF)( |$)/;
const CLOSED = /(^| )(TECO|CLSD|DLFL|DLT|TABG|ABGS|LÖVM|LÖKZ)( |$)/;

const WITHDRAWN = "No longer part of the order in SAP";

/** Stores what a mapper has read. Messages may come in any order: an asset that is named before it arrives is begun. */
export async function storeFromSap({ payload, content, log, setSubject }: LocalContext<Incoming>): Promise<void> {
  const { assets = [], points = [], order } = payload;
  const objects = new KeyedObjects(content);
  const before = order && (await objects.get(["Order", order.order]));
  if (order?.version && order.version < String(before?.values.VERSION ?? ""))
    return log.info(`A newer IDoc for order ${order.order} has come before, so this one is passed over.`);

  const stored: PlantObject[] = [];
  for (const asset of assets) stored.push(await storeAsset(objects, asset));
  const listed = await storePoints(objects, points);
  if (order && !before && (CLOSED.test(order.status) || NOT_RELEASED.test(order.status)))
    log.info(`Order ${order.order} is passed over, since its status is ${order.status}.`);
  else if (order) stored.unshift(await storeOrder(objects, order, listed));
  const [subject] = [...stored, ...listed];
  if (subject) setSubject(subject.id);
}

async function linkTo(objects: KeyedObjects, asset: AssetKey | null): Promise<string | null> {
  if (!asset) return null;
  const key: Key = [asset.class, asset.code];
  return ((await objects.get(key)) ?? (await objects.put(key, { CODE: asset.code, NAME: asset.code }))).id;
}

async function storeAsset(objects: KeyedObjects, asset: IncomingAsset): Promise<PlantObject> {
  const { code, values, parent, parentIfNone } = asset;
  const stored = await objects.get([asset.class, code]);
  const place = parent === undefined && !stored?.values.PARENT ? parentIfNone : parent;
  const link = place === undefined ? undefined : { PARENT: await linkTo(objects, place) };
  return objects.put([asset.class, code], { CODE: code, ...(!stored && { NAME: code }), ...values, ...link });
}

/** The open orders of a point's asset follow it. */
async function storePoints(objects: KeyedObjects, points: IncomingPoint[]): Promise<PlantObject[]> {
  const stored: PlantObject[] = [];
  for (const { point, asset, values } of points)
    stored.push(
      await objects.put(["MeasuringPoint", point], { POINT: point, ASSET: await linkTo(objects, asset), ...values }),
    );
  for (const [asset, own] of groupBy(stored, ({ values }) => values.ASSET)) {
    const orders = asset ? await objects.find("Order", "ASSET", String(asset)) : [];
    for (const order of orders.filter((each) => !isFinished(each))) await storeReadings(objects, order, own);
  }
  return stored;
}

async function storeOrder(objects: KeyedObjects, incoming: IncomingOrder, listed: PlantObject[]): Promise<PlantObject> {
  const { order: ORDER, status, version, values, operations } = incoming;
  const ASSET = await linkTo(objects, incoming.asset);
  const head = { ORDER, ASSET, SAP_STATUS: status || null, ...(version && { VERSION: version }) };
  const order = await objects.put(["Order", ORDER], { ...head, ...values });
  const earlier = await objects.find("Task", "PACKAGE", order.id);
  const current: PlantObject[] = [];
  for (const { step, values: own } of operations)
    current.push(await storeTask(objects, order, ["Operation", order.id, step], { STEP: step, ...own }));
  // Finishing notes who did it, so a finished order without a name was closed here.
  if (isFinished(order) && order.values.FINISHED_BY !== undefined) return order;

  const points = ASSET ? await objects.find("MeasuringPoint", "ASSET", ASSET) : [];
  current.push(...(await storeReadings(objects, order, [...points, ...listed])));
  for (const task of earlier) if (!current.some(({ id }) => id === task.id)) await withdraw(objects, task);
  // Results that the technician has not handed in keep an order open, or nobody would learn that SAP lacks them.
  const closes = CLOSED.test(status) && !earlier.some((task) => resultToHandIn(task));
  return closes === isFinished(order) ? order : objects.update(order, { STATUS: closes ? 1 : 0 });
}

async function storeReadings(objects: KeyedObjects, order: PlantObject, points: PlantObject[]): Promise<PlantObject[]> {
  const readings: PlantObject[] = [];
  for (const { values } of points) {
    const { POINT = "", NAME = null, ASSET = null, UNIT = null, LOW = null, HIGH = null, IS_COUNTER = null } = values;
    const key: Key = ["Reading", order.id, String(POINT)];
    const stored = await objects.get(key);
    if (values.INACTIVE) {
      if (stored) readings.push(await withdraw(objects, stored));
      continue;
    }
    // A value that has been entered keeps the unit that it was entered in.
    const scale = stored?.values.VALUE === undefined && { UNIT, LOW, HIGH, IS_COUNTER };
    readings.push(await storeTask(objects, order, key, { POINT, NAME, ASSET, ...scale }));
  }
  return readings;
}

async function storeTask(
  objects: KeyedObjects,
  order: PlantObject,
  key: Key,
  values: IncomingValues,
): Promise<PlantObject> {
  const returns = (await objects.get(key))?.values.NOTE === WITHDRAWN && { NOTE: null, NOT_APPLICABLE: null };
  return objects.put(key, { PACKAGE: order.id, ...values, ...returns });
}

/** Never deleted: a device may hold a result or a photo for it that has not arrived yet. */
function withdraw(objects: KeyedObjects, task: PlantObject): Promise<PlantObject> {
  return objects.update(task, { NOTE: WITHDRAWN, ...(task.values.VALUE === undefined && { NOT_APPLICABLE: true }) });
}

import "@mantine/core/styles.css";
import "../../src/web/ui/app.css";
import "../../src/web/field/field.css";
import "../../src/web/field/find/find.css";
import { MantineProvider } from "@mantine/core";
import { createElement, useMemo } from "react";
import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";
import { SearchIndex } from "../../src/content/find/search-index.ts";
import { Hierarchy } from "../../src/content/hierarchy.ts";
import { openDevice } from "../../src/device/index.ts";
import { openIndexedDbStorage } from "../../src/device/indexeddb-storage.ts";
import { compileModel } from "../../src/model/compile.ts";
import { ObjectList } from "../../src/web/field/browse/object-list.tsx";
import { FieldContext, plantOf, usePlant } from "../../src/web/field/field-context.ts";
import { VOICE } from "../../src/web/ui/format.ts";
import { theme } from "../../src/web/ui/theme.ts";
import { expectCount, MODEL, medianOf, objectsOf, queryOf, searchOf, timed } from "./plant.ts";

/** From one rare value to words that nearly every object has, and a label that narrows. */
const SEARCHES = ["45-p-12", "pump", "e", "cooling pump hall", "pressure 32.8", '"label is missing" akesson'];

let device;
let searchIndex;

/** The whole way of a first sync but for the network: pages of 1,000 to disk, then the objects in memory. */
export async function store(size) {
  const objects = objectsOf(size);
  const release = { number: 1, definition: compileModel("model.yaml", MODEL) };
  async function pull({ cursor = "0", limit }) {
    const [start, end] = [Number(cursor), Number(cursor) + limit];
    return {
      cursor: String(end),
      epoch: "1",
      reset: start === 0,
      release: start === 0 ? release : undefined,
      objects: objects.slice(start, end),
      more: end < size,
      applied: 0,
      user: "ann",
    };
  }
  device = await openDevice({ url: "", storage: await openIndexedDbStorage("plant"), transport: { pull } });
  const time = await timed(() => device.sync());
  expectCount(device.graph.size, size);
  return { store: time, bytes: new Blob([JSON.stringify(objects)]).size };
}

export function open(size) {
  return timed(async () => {
    device = await openDevice({ url: "", storage: await openIndexedDbStorage("plant") });
    expectCount(device.graph.size, size);
  });
}

export function index() {
  return timed(() => {
    searchIndex = SearchIndex.of(device.graph, plantOf(device).model, VOICE);
    searchIndex.search("s1");
  });
}

export async function find() {
  const texts = device.graph.all().map(({ values }) => Object.values(values).join(" ").toLowerCase());
  const scan = await medianOf(21, (round) => {
    const wanted = searchOf(round);
    return texts.filter((text) => text.includes(wanted));
  });
  const others = [];
  for (const text of SEARCHES) others.push(await medianOf(9, () => searchIndex.search(text)));
  return {
    scan,
    search: await medianOf(21, (round) => searchIndex.search(searchOf(round))),
    worstSearch: Math.max(...others),
    query: await medianOf(21, (round) => device.query("Tag", queryOf(round))),
    searchHits: searchIndex.search(searchOf(0)).total,
    queryHits: device.query("Tag", queryOf(0)).length,
  };
}

function Children({ id }) {
  const plant = usePlant();
  const hierarchy = useMemo(() => new Hierarchy(plant.graph, plant.model.definition.views[0]), [plant]);
  return createElement(ObjectList, { hierarchy, path: [plant.graph.get(id)] });
}

/** The app's own list, from the tap to the laid-out rows. */
export async function editAndDraw() {
  const [top, second, third] = device.graph.all();
  const edit = await medianOf(41, (round) => device.setValue(second.id, "NOTE", `Note ${round}`));
  const root = createRoot(document.getElementById("root"));
  const show = (content) =>
    flushSync(() =>
      root.render(
        createElement(MantineProvider, { theme }, createElement(FieldContext, { value: { device } }, content)),
      ),
    );
  const laidOut = async () => {
    await new Promise((resolve) => setTimeout(resolve));
    if (!document.querySelector("li")?.offsetHeight) throw new Error("No row was drawn.");
  };
  const drawing = async (id) => {
    show(null);
    return timed(() => {
      show(createElement(Children, { id }));
      return laidOut();
    });
  };
  // A short list first, so that the long one is drawn for the first time but the code is not run for the first time.
  for (const { id } of [second, third, second]) await drawing(id);
  const draw = await drawing(top.id);
  const redraw = await medianOf(9, (round) => device.setValue(third.id, "NAME", `Name ${round}`).then(laidOut));
  return { edit, draw, redraw };
}

import { prepareZXingModule, readBarcodes } from "zxing-wasm/reader";
import decoderUrl from "zxing-wasm/reader/zxing_reader.wasm?url";

// By default the library fetches its decoder from a CDN. Ours is part of the app, and so is there offline.
prepareZXingModule({ overrides: { locateFile: () => decoderUrl } });

/** The text of the code nearest to the picture's middle, since labels often hang side by side. */
export async function decode(picture: ImageData): Promise<string | undefined> {
  const distances = (await readBarcodes(picture, { tryHarder: true, textMode: "Plain" })).map(({ text, position }) => {
    const { topLeft, bottomRight } = position;
    return {
      text,
      distance: Math.hypot(topLeft.x + bottomRight.x - picture.width, topLeft.y + bottomRight.y - picture.height),
    };
  });
  return distances.sort((a, b) => a.distance - b.distance)[0]?.text;
}

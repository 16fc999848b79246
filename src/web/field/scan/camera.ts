import { messageOf } from "../../../base/problem.ts";
import { t } from "../../ui/language.ts";

/** Leaves the page time to respond between pictures. */
const PAUSE_MS = 120;

/** Shows the back camera in `video` until it sees a code or `signal` ends it. The camera is off afterwards. */
export async function watchForCode(video: HTMLVideoElement, signal: AbortSignal): Promise<string | undefined> {
  if (!navigator.mediaDevices) throw new Error(t("The camera needs HTTPS."));
  const { decode } = await import("./decode.ts");
  const stream = await navigator.mediaDevices
    .getUserMedia({ video: { facingMode: "environment", width: { ideal: 1280 } } })
    .catch(explain);
  try {
    if (signal.aborted) return undefined;
    video.srcObject = stream;
    const canvas = document.createElement("canvas");
    const context = canvas.getContext("2d", { willReadFrequently: true });
    while (context && !signal.aborted) {
      if (!stream.active) throw new Error(t("The camera has stopped."));
      if (video.videoWidth > 0) {
        [canvas.width, canvas.height] = [video.videoWidth, video.videoHeight];
        context.drawImage(video, 0, 0);
        const code = await decode(context.getImageData(0, 0, canvas.width, canvas.height));
        if (code && !signal.aborted) return code;
      }
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    }
    return undefined;
  } finally {
    for (const track of stream.getTracks()) track.stop();
  }
}

function explain(cause: unknown): never {
  const name = cause instanceof DOMException ? cause.name : "";
  if (name === "NotAllowedError")
    throw new Error(t("The camera is blocked. Allow it in the browser's settings for this site."));
  throw new Error(
    name === "NotFoundError" ? t("This device has no camera.") : t("The camera cannot start: {0}", messageOf(cause)),
  );
}

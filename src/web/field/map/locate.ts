import { Problem } from "../../../base/problem.ts";
import type { Position } from "../../../model/formats/geo.ts";
import { t } from "../../ui/language.ts";

/** A tenth of a metre, which is finer than any phone measures. */
export function roundDegrees(degrees: number): number {
  return Number(degrees.toFixed(6));
}

/** Satellites need no network. */
export function locate(options: PositionOptions = { enableHighAccuracy: true, timeout: 30_000 }): Promise<Position> {
  return new Promise((resolve, reject) => {
    navigator.geolocation.getCurrentPosition(
      ({ coords: { latitude, longitude, altitude } }) =>
        resolve({
          latitude: roundDegrees(latitude),
          longitude: roundDegrees(longitude),
          altitude: altitude === null ? undefined : Math.round(altitude),
        }),
      ({ code, PERMISSION_DENIED }) =>
        reject(
          new Problem(
            "unavailable",
            t(
              code === PERMISSION_DENIED
                ? "The position is blocked. Allow it in the browser's settings for this site."
                : "This device cannot find its position.",
            ),
          ),
        ),
      options,
    );
  });
}

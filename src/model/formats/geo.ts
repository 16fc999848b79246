/** WGS 84, in degrees and metres. */
export interface Position {
  latitude: number;
  longitude: number;
  altitude?: number | undefined;
}

const NUMBER = /^[+-]?\d+(\.\d+)?(e-?\d+)?$/;
const EARTH_RADIUS = 6_371_000;

/** Reads "latitude,longitude", with an altitude as the third number if there is one. */
export function parsePosition(text: string): Position | undefined {
  const numbers = text.split(",").map((each) => (NUMBER.test(each.trim()) ? Number(each) : Number.NaN));
  const [latitude = Number.NaN, longitude = Number.NaN, altitude] = numbers;
  const fits = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;
  return fits && numbers.length <= 3 && numbers.every(Number.isFinite) ? { latitude, longitude, altitude } : undefined;
}

export function writePosition({ latitude, longitude, altitude }: Position): string {
  return [latitude, longitude, ...(altitude === undefined ? [] : [altitude])].join(",");
}

/** In metres along the ground. */
export function distanceBetween(a: Position, b: Position): number {
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const widthShare = Math.cos(radians(a.latitude)) * Math.cos(radians(b.latitude));
  const chord = haversine(b.latitude - a.latitude) + widthShare * haversine(b.longitude - a.longitude);
  return 2 * EARTH_RADIUS * Math.asin(Math.sqrt(Math.min(chord, 1)));
}

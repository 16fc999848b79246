const DATE = /^\d{4}-\d{2}-\d{2}$/;
const DATE_TIME = /^(\d{4}-\d{2}-\d{2})T([01]\d|2[0-3]):\d{2}(:\d{2}(\.\d+)?)?(Z|[+-]\d{2}:\d{2})$/;

/** Whether the text is `YYYY-MM-DD` and that day exists. */
export function isDate(text: string): boolean {
  if (!DATE.test(text)) return false;
  const day = new Date(`${text}T00:00:00Z`);
  return !Number.isNaN(day.getTime()) && day.toISOString().startsWith(text);
}

/** The stored form of an ISO 8601 date-time that names its zone. */
export function toUtc(text: string): string | undefined {
  const day = DATE_TIME.exec(text)?.[1];
  const instant = new Date(text);
  return day && isDate(day) && !Number.isNaN(instant.getTime()) ? instant.toISOString() : undefined;
}

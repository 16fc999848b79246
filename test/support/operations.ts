import { onTestFinished, vi } from "vitest";

/** The samples of /metrics, by name with labels. */
export async function scrape(api) {
  const samples = (await api.get("/metrics")).split("\n").filter((line) => line && !line.startsWith("#"));
  return Object.fromEntries(samples.map((line) => [line.replace(/ \S+$/, ""), Number(line.split(" ").at(-1))]));
}

/** The lines that servers in this process log from now on. */
export function capturedLog() {
  const lines = [];
  const write = vi.spyOn(process.stderr, "write").mockImplementation((line) => lines.push(JSON.parse(line)) > 0);
  onTestFinished(() => write.mockRestore());
  return lines;
}

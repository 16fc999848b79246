import { defineConfig, type LocalContext } from "walkdown";

export default defineConfig({
  firstUsers: [{ name: "ann", groups: ["technicians"] }],
  handlers: { note: ({ log }: LocalContext) => log.success("Noted.") },
});

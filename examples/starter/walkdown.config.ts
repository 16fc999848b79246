import { defineConfig } from "walkdown";

export default defineConfig({});

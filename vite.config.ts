import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";
import { VitePWA } from "vite-plugin-pwa";
import { APP_PATHS } from "./src/api/app-paths.ts";

export default defineConfig({
  root: "src/web",
  build: { outDir: "../../dist/web", emptyOutDir: true, chunkSizeWarningLimit: 700 },
  server: { host: "127.0.0.1", proxy: { "^/api/(?!.*\\.ts)": `http://127.0.0.1:${process.env.PORT ?? 4000}` } },
  plugins: [
    react(),
    VitePWA({
      // A new version waits for the user's word, so the page never reloads under an open editor.
      registerType: "prompt",
      injectRegister: false,
      workbox: {
        globPatterns: ["**/*.{js,css,html,svg,png,wasm}"],
        navigateFallbackAllowlist: [APP_PATHS],
        clientsClaim: true,
      },
      manifest: {
        name: "Walkdown",
        short_name: "Walkdown",
        description: "The plant's assets and work orders, with or without a network.",
        display: "standalone",
        theme_color: "#0b5f6b",
        background_color: "#ffffff",
        icons: [
          { src: "icon-192.png", sizes: "192x192", type: "image/png" },
          { src: "icon-512.png", sizes: "512x512", type: "image/png" },
          { src: "icon-512.png", sizes: "512x512", type: "image/png", purpose: "maskable" },
        ],
      },
    }),
  ],
});

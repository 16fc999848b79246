import { readdirSync, readFileSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { brotliCompress } from "node:zlib";
import react from "@vitejs/plugin-react";
import { defineConfig, type Plugin } from "vite";
import { VitePWA } from "vite-plugin-pwa";
import { APP_PATHS } from "./src/api/app-paths.ts";

/** The PDF viewer loads its decoders for scanned pages, and its symbol fonts, by their own names from one folder. */
const pdfParts: Plugin = {
  name: "pdf-parts",
  generateBundle() {
    for (const folder of ["wasm", "standard_fonts"].map((name) => `node_modules/pdfjs-dist/${name}`)) {
      for (const name of readdirSync(folder).filter((each) => /\.wasm$|Symbol|Dingbats|^LICENSE/.test(each))) {
        this.emitFile({ type: "asset", fileName: `pdf/${name}`, source: readFileSync(`${folder}/${name}`) });
      }
    }
  },
};

/** Smaller than what the server could pack for each request, and packed only once. */
const brotli: Plugin = {
  name: "brotli",
  async writeBundle({ dir = "" }, bundle) {
    const paths = Object.keys(bundle)
      .filter((name) => /^assets\/.*\.(js|css)$/.test(name))
      .map((name) => join(dir, name));
    await Promise.all(
      paths.map(async (path) => writeFile(`${path}.br`, await promisify(brotliCompress)(await readFile(path)))),
    );
  },
};

export default defineConfig({
  root: "src/web",
  build: {
    outDir: "../../dist/web",
    emptyOutDir: true,
    chunkSizeWarningLimit: 900,
    // The bundle holds other people's code, whose licences ask for their notices to go along.
    license: { fileName: "licenses.txt" },
  },
  server: { host: "127.0.0.1", proxy: { "^/api/(?!.*\\.ts)": `http://127.0.0.1:${process.env.PORT ?? 4000}` } },
  plugins: [
    react(),
    pdfParts,
    brotli,
    VitePWA({
      // A new version waits for the user's word, so the page never reloads under an open editor.
      registerType: "prompt",
      injectRegister: false,
      workbox: {
        globPatterns: ["**/*.{js,mjs,css,html,svg,png,wasm,pfb}"],
        // Map tiles that have been seen once are there offline too.
        runtimeCaching: [
          {
            urlPattern: /\/api\/map\//,
            handler: "CacheFirst",
            options: { cacheName: "map", expiration: { maxEntries: 3000 } },
          },
        ],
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

import { Text } from "@mantine/core";
import { useElementSize } from "@mantine/hooks";
import { IconChevronLeft, IconChevronRight, IconFileOff } from "@tabler/icons-react";
import { GlobalWorkerOptions, getDocument, type PDFDocumentProxy } from "pdfjs-dist/legacy/build/pdf.mjs";
import workerUrl from "pdfjs-dist/legacy/build/pdf.worker.min.mjs?url";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { messageOf } from "../../../base/problem.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { t } from "../../ui/language.ts";
import { ScrollRegion } from "../../ui/scroll-region.tsx";
import { Loading, Notice } from "../../ui/states.tsx";
import { useHotspots } from "../hotspots/use-hotspots.tsx";
import { bytesOf } from "./file-content.ts";
import { ToolButton, ViewerBar } from "./viewer-bar.tsx";
import { useViewport } from "./viewport.ts";

GlobalWorkerOptions.workerSrc = workerUrl;

/** What a phone's canvas can hold. */
const MOST_PIXELS = 4096;
const WIDEST_PAGE = 900;

/** One page at a time, so that a manual of any length costs the same. Phones have no viewer of their own in a page. */
export function PdfViewer({ file, document }: { file: File; document: ContentObject | undefined }): ReactNode {
  const [pdf, setPdf] = useState<PDFDocumentProxy>();
  const [error, setError] = useState<string>();
  const viewport = useViewport(pdf?.numPages);
  const { page, zoom, setPage } = viewport;
  const hotspots = useHotspots(document, viewport, pdf?.numPages);
  // Until the next page is drawn, its spots would lie on this one.
  const [drawnPage, setDrawnPage] = useState<number>();
  const { ref, width } = useElementSize();
  const sheet = useRef<HTMLDivElement>(null);
  const shownWidth = Math.min(width, WIDEST_PAGE) * zoom;

  useEffect(() => {
    let isCurrent = true;
    const loading = bytesOf(file).then((data) => getDocument({ data, wasmUrl: "/pdf/", standardFontDataUrl: "/pdf/" }));
    loading
      .then(({ promise }) => promise)
      .then(
        (loaded) => isCurrent && setPdf(loaded),
        (cause) => isCurrent && setError(messageOf(cause)),
      );
    return () => {
      isCurrent = false;
      loading.then((task) => task.destroy()).catch(() => {});
    };
  }, [file]);

  useEffect(() => {
    if (!pdf || shownWidth === 0) return;
    let isCurrent = true;
    draw(pdf, page, shownWidth).then(
      (canvas) => {
        if (!isCurrent) return;
        sheet.current?.replaceChildren(canvas);
        setDrawnPage(page);
      },
      (cause) => isCurrent && setError(messageOf(cause)),
    );
    return () => {
      isCurrent = false;
    };
  }, [pdf, page, shownWidth]);

  return (
    <>
      <ScrollRegion
        ref={ref}
        className="viewer"
        style={{ scrollbarGutter: "stable" }}
        label={file.name}
        onScroll={viewport.onScroll}
      >
        {error ? (
          <Notice icon={IconFileOff} title={t("This file cannot be shown")}>
            {error}
          </Notice>
        ) : pdf ? (
          <div
            ref={drawnPage === page ? viewport.sheetRef : undefined}
            className="pdf-sheet"
            style={{ width: shownWidth }}
          >
            <div ref={sheet} role="img" aria-label={t("Page {0} of {1}", page, pdf.numPages)} />
            {drawnPage === page && hotspots.layer}
          </div>
        ) : (
          <Loading />
        )}
      </ScrollRegion>
      {hotspots.bar}
      <ViewerBar file={file} zoom={zoom} onZoom={viewport.setZoom}>
        {pdf && hotspots.tools}
        {pdf && pdf.numPages > 1 && (
          <span className="pager">
            <ToolButton
              icon={IconChevronLeft}
              label={t("Previous page")}
              disabled={page === 1}
              onClick={() => setPage(page - 1)}
            />
            <Text size="sm" className="fixed">{`${page}/${pdf.numPages}`}</Text>
            <ToolButton
              icon={IconChevronRight}
              label={t("Next page")}
              disabled={page === pdf.numPages}
              onClick={() => setPage(page + 1)}
            />
          </span>
        )}
      </ViewerBar>
    </>
  );
}

async function draw(pdf: PDFDocumentProxy, number: number, width: number): Promise<HTMLCanvasElement> {
  const page = await pdf.getPage(number);
  const natural = page.getViewport({ scale: 1 });
  const viewport = page.getViewport({
    scale: Math.min((width * devicePixelRatio) / natural.width, MOST_PIXELS / Math.max(natural.width, natural.height)),
  });
  const canvas = Object.assign(document.createElement("canvas"), { width: viewport.width, height: viewport.height });
  await page.render({ canvas, viewport }).promise;
  return canvas;
}

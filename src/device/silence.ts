export interface SilenceWatch {
  signal: AbortSignal;
  /** The same response, each part of which starts the wait anew. */
  follow(response: Response): Response;
  stop(): void;
}

/** A half-open connection never fails by itself. A limit on the whole request would also end every slow download. */
export function watchSilence(milliseconds: number): SilenceWatch {
  const controller = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const stop = (): void => clearTimeout(timer);
  function waitAnew(): void {
    stop();
    timer = setTimeout(() => controller.abort(new Error(`Nothing came for ${milliseconds} ms.`)), milliseconds);
  }

  waitAnew();
  return {
    signal: controller.signal,
    stop,
    follow(response) {
      // Browsers give even an answer without content a body, and then refuse to build one that has it.
      if (!response.body || response.status === 204) return response;
      waitAnew();
      const parts = new TransformStream<Uint8Array, Uint8Array>({
        transform(part, next) {
          waitAnew();
          next.enqueue(part);
        },
      });
      return new Response(response.body.pipeThrough(parts), response);
    },
  };
}

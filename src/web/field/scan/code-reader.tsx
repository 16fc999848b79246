import { t } from "../../ui/language.ts";
import "./scan.css";
import { Alert, Button } from "@mantine/core";
import { IconCameraOff, IconNfc } from "@tabler/icons-react";
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";
import { messageOf } from "../../../base/problem.ts";
import { ErrorText } from "../../ui/states.tsx";
import { watchForCode } from "./camera.ts";
import { hasNfc, readTagId } from "./nfc.ts";

interface ReaderProps {
  onCode(code: string): void;
}

/** Reads one code, by camera or NFC. */
export function CodeReader({ onCode }: ReaderProps): ReactNode {
  return (
    <>
      <Camera onCode={onCode} />
      {hasNfc() && <NfcButton onCode={onCode} />}
    </>
  );
}

function Camera({ onCode }: ReaderProps): ReactNode {
  const video = useRef<HTMLVideoElement>(null);
  const [error, setError] = useState<string>();
  const deliver = useEffectEvent((code: string | undefined) => code && onCode(code));
  useEffect(() => {
    const watching = new AbortController();
    if (video.current)
      watchForCode(video.current, watching.signal).then(deliver, (cause) => setError(messageOf(cause)));
    return () => watching.abort();
  }, []);

  if (error) {
    return (
      <Alert color="gray" className="fixed" icon={<IconCameraOff />}>
        {error}
      </Alert>
    );
  }
  return <video ref={video} className="viewfinder" aria-label={t("Camera")} autoPlay muted playsInline />;
}

function NfcButton({ onCode }: ReaderProps): ReactNode {
  const [{ isListening, error }, setState] = useState<{ isListening: boolean; error?: string }>({ isListening: false });
  const deliver = useEffectEvent(onCode);
  useEffect(() => {
    if (!isListening) return;
    const listening = new AbortController();
    readTagId(listening.signal).then(deliver, (cause) => {
      if (!listening.signal.aborted) setState({ isListening: false, error: messageOf(cause) });
    });
    return () => listening.abort();
  }, [isListening]);

  return (
    <>
      <ErrorText error={error} />
      <Button
        size="xl"
        fz="md"
        className="fixed"
        variant={isListening ? "light" : "default"}
        leftSection={<IconNfc />}
        onClick={() => setState({ isListening: !isListening })}
      >
        {isListening ? t("Hold the device to the tag") : t("Read an NFC tag")}
      </Button>
    </>
  );
}

import { useEffect, useState } from "react";
import { messageOf } from "../../base/problem.ts";
import { api } from "../ui/api.ts";
import { noteFailure } from "../ui/session.ts";

/** The answer to a question that is too long for an address. Empty until the one to this very body has come. */
export function usePosted<T>(path: string, body: object): { data?: T; error?: string } {
  const question = JSON.stringify(body);
  const [answer, setAnswer] = useState<{ question: string; data?: T; error?: string }>();
  useEffect(() => {
    let isCurrent = true;
    api<T>("POST", path, JSON.parse(question)).then(
      (data) => isCurrent && setAnswer({ question, data }),
      (error: unknown) => {
        noteFailure(error);
        if (isCurrent) setAnswer({ question, error: messageOf(error) });
      },
    );
    return () => {
      isCurrent = false;
    };
  }, [path, question]);
  return answer?.question === question ? answer : {};
}

import { useSearchParams } from "wouter";

/** The page's settings, kept in the address so that a view can be shared and survives a reload. */
export function useQuery(): [URLSearchParams, (changes: Record<string, string | null>) => void] {
  const [query, setQuery] = useSearchParams();
  const change = (changes: Record<string, string | null>): void =>
    setQuery(
      (last) => {
        const next = new URLSearchParams(last);
        // Any other change leads to a different list, which starts at its first page.
        next.delete("cursor");
        for (const [name, value] of Object.entries(changes)) {
          if (value) next.set(name, value);
          else next.delete(name);
        }
        return next;
      },
      { replace: !("cursor" in changes) },
    );
  return [query, change];
}

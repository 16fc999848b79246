// Signs of a text's encoding, for its bytes read as Latin-1.

/** A Latin letter in UTF-8, as it looks byte by byte. No Western text in a code page has such a pair. */
export const UTF8_LETTER = /\xc3[\x80-\xbf]/;
/** Western words have an accent here and there. Cyrillic, Greek and Asian code pages give runs of high bytes. */
export const NOT_WESTERN = /[\x80-\xff]{4}/;

/** The addresses that the web app draws itself. The server and the service worker answer them with its shell. */
export const APP_PATHS =
  /^\/(?:(?:views|search|queries|map|objects|documents|reports|changes|conflicts|device|scan|labels|cockpit|studio)(?:[/?].*)?|\?.*)?$/;

/** The addresses that the web app draws itself. The server and the service worker answer them with its shell. */
export const APP_PATHS =
  /^\/(?:(?:views|queries|map|objects|documents|reports|changes|conflicts|device|scan|labels|cockpit)(?:[/?].*)?|\?.*)?$/;

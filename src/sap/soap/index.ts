export { SoapRfcClient, type SoapRfcOptions } from "./client.ts";
export { soapRfcDriver } from "./driver.ts";
export { readWsdl, type SoapFunction } from "./read-wsdl.ts";
export { type SoapAnswer, type SoapRfcHandler, SoapRfcServer, type SoapRfcServerOptions } from "./server.ts";
export { writeWsdl } from "./write-wsdl.ts";

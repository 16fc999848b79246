// express-pouchdb in its leanest mode: no accounts, no validation and no log.
import express from "express";
import expressPouchDB from "express-pouchdb";
import { PouchDB } from "./peer.js";

const databases = PouchDB.defaults({ prefix: `${process.argv[2]}/` });
const server = express()
  .use(expressPouchDB(databases, { mode: "minimumForPouchDB" }))
  .listen(0, "127.0.0.1", () => console.log(`running at http://127.0.0.1:${server.address().port}`));

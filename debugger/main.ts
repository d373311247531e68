import { Adapter } from "./adapter";

new Adapter().start(process.stdin, process.stdout);

import { Command } from "commander";
import { configure, run } from "./command-line.js";
import { defineWrap } from "./wrap.js";

void run(defineWrap(configure(new Command("wrap-internal-symbols"))));

import { Command } from "commander";
import { configure, run } from "../support/terminal/command-line.js";
import { defineWrap } from "./wrap.js";

void run(defineWrap(configure(new Command("wrap-internal-symbols"))));

#!/usr/bin/env node
import { Command } from "commander";
import { configure, run } from "./command-line.js";
import { defineWrap } from "./wrap.js";

await run(defineWrap(configure(new Command("wrap-internal-symbols"))));

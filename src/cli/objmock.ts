#!/usr/bin/env node
import { Command } from "commander";
import { defineCc } from "./cc.js";
import { defineCflags } from "./cflags.js";
import { configure, examples, run } from "./command-line.js";
import { defineGenerate } from "./generate.js";
import { defineInspect } from "./inspect.js";
import { definePrototypes } from "./prototypes.js";
import { defineWrap } from "./wrap.js";

const objmock = configure(new Command("objmock"))
  .description("Mock C functions, static and internal ones too, without editing the source.")
  .addHelpText("after", examples("objmock generate pump.o --source pump.c --out-dir build"));

defineWrap(objmock.command("wrap"));
defineGenerate(objmock.command("generate"));
defineInspect(objmock.command("inspect"));
definePrototypes(objmock.command("prototypes"));
defineCflags(objmock.command("cflags"));
defineCc(objmock.command("cc"));

await run(objmock, process.argv.slice(2));

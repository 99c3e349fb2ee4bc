import { Command } from "commander";
import { allDialects, TOOLS } from "../compat/index.js";
import { configure, examples, run } from "../support/terminal/command-line.js";
import { defineCc } from "./cc.js";
import { defineCflags } from "./cflags.js";
import { defineGenerate } from "./generate.js";
import { defineInit } from "./init.js";
import { defineInspect } from "./inspect.js";
import { definePath } from "./path.js";
import { definePrototypes } from "./prototypes.js";
import { defineTest } from "./test/command.js";
import { defineWrap } from "./wrap.js";
import { defineRecord, defineReplay } from "./legacy.js";

const objmock = configure(new Command("objmock"))
  .description("Mock C functions, static and internal ones too, without editing the source.")
  .addHelpText("after", examples("objmock init demo && cd demo && objmock test"));

defineWrap(objmock.command("wrap"));
defineGenerate(objmock.command("generate"));
defineTest(objmock.command("test"));
defineInit(objmock.command("init"));
defineRecord(objmock.command("record"));
defineReplay(objmock.command("replay"));
defineInspect(objmock.command("inspect"));
definePrototypes(objmock.command("prototypes"));
defineCflags(objmock.command("cflags"));
defineCc(objmock.command("cc"));
definePath(objmock.command("path"));
for (const tool of TOOLS) tool.addCommand?.(objmock, allDialects);

void run(objmock);

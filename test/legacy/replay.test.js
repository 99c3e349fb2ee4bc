// Replayed tests read well, pass without the program, and fail when the unit's behaviour changes.
import fs from "node:fs";
import { expect } from "vitest";
import { runSuites } from "../helpers/suites.js";
import { ROOT } from "../helpers/toolchains.js";
import { expectCaught, record, replay, tryObjmock } from "../helpers/traces.js";
import { test } from "../helpers/workspace.js";

const ADDRESS = /0x[\da-f]{10,}|\d{13,}/;

test("examples/legacy does what docs/legacy.md shows", async ({ box }) => {
  fs.cpSync(`${ROOT}examples/legacy`, box.folder, { recursive: true });
  const page = fs.readFileSync(`${ROOT}docs/legacy.md`, "utf8");
  await box.objmock("record", "meter.c", "-o", "meter.o");
  await box.must(["cc", "main.c", "meter.o", "-o", "meter"]);
  await box.must([box.path("meter")]);
  await box.objmock("replay", "meter.trace", "--out", "meter_test.c");
  expect(box.text("meter_test.c")).toContain(/```c\n([^`]*)```/.exec(page)[1]);
  const { stdout } = await runSuites(box, ["--fail-each", "libc,flash_*=-1"]);
  expect(stdout).toContain(/^PASS [^`]*/m.exec(page)[0]);
});

test("structs, enums, buffers, globals and what callees write", async ({ box }) => {
  const header = `#include <stddef.h>
    #include <stdint.h>
    typedef enum { IDLE = -1, BUSY = 1 << 2, BROKEN } state_t;
    struct reading { int16_t raw; unsigned valid : 1; float volts; char unit[4]; };
    struct port { const char *name; state_t state; struct reading last; };
    extern int error_count;
    state_t adc_sample(int channel, struct reading *reading);
    int bus_read(uint8_t *buffer, size_t length);
    void log_port(const struct port *port);
    state_t port_poll(struct port *port, int channel);
    size_t checksum(const uint8_t *data, size_t length, uint32_t *sum);
    int describe(const struct port *port, char *text, size_t size);`;
  await record(box, {
    "unit.h": header,
    "unit.c": `#include <stdio.h>
      #include "unit.h"
      int error_count;
      state_t port_poll(struct port *port, int channel) {
        port->state = adc_sample(channel + 1, &port->last);
        if (!port->last.valid) { error_count++; log_port(port); return BROKEN; }
        port->last.volts = port->last.raw / 4.0f;
        return port->state;
      }
      size_t checksum(const uint8_t *data, size_t length, uint32_t *sum) {
        uint8_t salt[4];
        const int count = bus_read(salt, sizeof salt);
        *sum = salt[count - 1];
        for (size_t index = 0; index < length; index++) *sum += data[index];
        return length;
      }
      int describe(const struct port *port, char *text, size_t size) { return snprintf(text, size, "%s=%d", port->name, port->last.raw); }`,
    "main.c": `#include <string.h>
      #include "unit.h"
      state_t adc_sample(int channel, struct reading *reading) { *reading = (struct reading){channel * 5, channel < 9, 0, "mV"}; return BUSY; }
      int bus_read(uint8_t *buffer, size_t length) { memcpy(buffer, "\\1\\0\\3", 3); return 3; }
      void log_port(const struct port *port) {}
      int main(void) { struct port port = {"left \\"A\\""}; uint32_t sum; char text[40]; const uint8_t data[] = {1, 0, 250};
        for (int turn = 0; turn < 200; turn++) port_poll(&port, 2);
        describe(&port, text, sizeof text); port_poll(&port, 9); checksum(data, 3, &sum); return 0; }`,
  });
  const { text, stderr } = await replay(box);
  expect(stderr).toBe("");
  expect(text).toMatch(/assert_eq\(BROKEN, port_poll\(&port, 9\)\)/);
  expect(text).toContain("assert_eq(3.75f, port.last.volts)");
  expect(text).not.toMatch(ADDRESS);
  expect(text.match(/port_poll\(/g).length).toBeLessThan(12);
  await expectCaught(box, [
    ["channel + 1", "channel"],
    ["error_count++;", ""],
    ["log_port(port);", ""],
    ["/ 4.0f", "/ 5.0f"],
    ["count - 1", "count - 2"],
    ["*sum += data", "*sum ^= data"],
    ["%s=%d", "%s:%d"],
    ["return port->state;", "error_count = 5; return port->state;"],
  ]);
});

test("static state and the unit's own objects are rebuilt by the calls before", async ({ box }) => {
  const header = `typedef struct queue queue_t;
    queue_t *queue_new(void); void queue_put(queue_t *, int); void queue_free(queue_t *);
    int queue_each(queue_t *, int (*visit)(int item, void *context), void *context);
    int next_id(void); void set_step(int);`;
  await record(box, {
    "unit.h": header,
    "unit.c": `#include <stdlib.h>
      #include "unit.h"
      struct node { int item; struct node *next; };
      struct queue { struct node *first; };
      static int id, step = 1;
      void set_step(int given) { step = given; }
      int next_id(void) { return id += step; }
      queue_t *queue_new(void) { return calloc(1, sizeof(queue_t)); }
      void queue_put(queue_t *queue, int item) { struct node *node = malloc(sizeof *node); *node = (struct node){item, queue->first}; queue->first = node; }
      int queue_each(queue_t *queue, int (*visit)(int, void *), void *context) {
        int sum = 0; for (struct node *node = queue->first; node; node = node->next) sum += visit(node->item, context); return sum; }
      void queue_free(queue_t *queue) { while (queue->first) { struct node *node = queue->first; queue->first = node->next; free(node); } free(queue); }`,
    "main.c": `#include "unit.h"
      static int visit(int item, void *context) { return item * ++*(int *)context; }
      int main(void) { int count = 0; next_id(); set_step(10); queue_t *queue = queue_new();
        for (int turn = 0; turn < 14; turn++) queue_put(queue, next_id());
        queue_each(queue, visit, &count); queue_free(queue); return 0; }`,
  });
  const { text, stderr } = await replay(box);
  expect(stderr).toBe("");
  expect(text).not.toMatch(ADDRESS);
  await expectCaught(box, [
    ["step = given", "step = given + 1"],
    ["sum += visit(node->item", "sum += visit(-node->item"],
    ["node = node->next)", "node = 0)"],
    ["free(node);", ""],
  ]);
});

test("a call that depends on what no trace has is named", async ({ box }) => {
  await record(box, {
    "unit.c": "int peek(void *handle) { return *(int *)handle; } int twice(int x) { return 2 * x; }",
    "main.c": "int peek(void *), twice(int); int main(void) { int secret = 5; peek(&secret); twice(4); }",
  });
  const { text, stderr } = await replay(box);
  expect(stderr).toMatch(/call 1, of peek, cannot be replayed: .*it gave 0, and not 5[^]*\[not-replayed\]/);
  expect(text).toContain("assert_eq(8, twice(4));");
  expect(text).not.toContain("peek");
});

test("a test file is overwritten only with --force", async ({ box }) => {
  await record(box, {
    "unit.c": "int one(void) { return 1; }",
    "main.c": "int one(void); int main(void) { one(); }",
  });
  box.write("unit_test.c", "mine");
  const refused = await tryObjmock(box, "replay unit.trace");
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/exists already[^]*--force/) });
  expect((await tryObjmock(box, "replay unit.trace --out unit.c --force")).status).toBe(1);
  expect(box.text("unit_test.c")).toBe("mine");
  await box.objmock("replay", "unit.trace", "--force");
  expect(box.text("unit_test.c")).toContain("assert_eq(1, one());");
  const { stdout } = await tryObjmock(box, "replay unit.trace --out other_test.c");
  expect((await tryObjmock(box, /To run it: objmock (.*)/.exec(stdout)[1])).status).toBe(0);
});

test("a pointer is followed as far as the source says", async ({ box }) => {
  const header = `#include <stddef.h>
    struct point { int x; }; struct frame { const unsigned char *payload; int length; };
    int fill(struct point *point, int n), sum(int n, const int values[n]), word(const unsigned char *bytes);
    void show(const unsigned char mac[6], char text[18]);
    int parse(const unsigned char *data, int length, struct frame *frame);
    int ping(void), link_send(const void *data, size_t size), link_receive(void *data, size_t size);`;
  await record(box, {
    "unit.h": header,
    "unit.c": `#include <stdio.h>
      #include "unit.h"
      int fill(struct point *point, int n) { for (int i = 0; i < n; i++) point[i].x = i * 2 + 1; return n; }
      int sum(int n, const int values[n]) { int all = 0; while (n-- > 0) all += values[n]; return all; }
      int word(const unsigned char *bytes) { return bytes[1] << 8 | bytes[2]; }
      void show(const unsigned char mac[6], char text[18]) { sprintf(text, "%02x:%02x", *mac, *(mac + 5)); }
      int parse(const unsigned char *data, int length, struct frame *frame) {
        if (data[2] != 3) return -1;
        *frame = (struct frame){data + 1, length - 1}; return 0; }
      int ping(void) { unsigned char data[32]; data[0] = 7; link_send(data, 1); return link_receive(data, sizeof data); }`,
    "main.c": `#include "unit.h"
      int link_send(const void *data, size_t size) { return size; }
      int link_receive(void *data, size_t size) { return 0; }
      int main(void) { struct point points[3]; unsigned char bytes[] = {1, 2, 3, 4, 5, 6}; char text[18]; struct frame frame = {0};
        fill(points, 3); sum(3, (int[]){4, 5, 6}); word(bytes); show(bytes, text); ping();
        parse(bytes, 4, &frame); bytes[2]++; parse(bytes, 4, &frame); }`,
  });
  const { stdout, stderr } = await replay(box);
  expect({ stdout, stderr }).toEqual({ stdout: expect.stringContaining("7 of the 7"), stderr: "" });
  await expectCaught(box, [
    ["i * 2", "i * 3"],
    ["values[n]; return", "values[0]; return"],
    ["bytes[2]; }", "bytes[0]; }"],
    ["mac + 5", "mac + 4"],
    ["data[0] = 7", "data[0] = 8"],
  ]);
});

test("getline, a thread's own variable and exit are replayed", async ({ box }) => {
  await record(box, {
    "unit.c": `#include <stdio.h>
      #include <stdlib.h>
      static __thread int count;
      int next(void) { return ++count; }
      int first_letter(const char *name) { FILE *file = fopen(name, "r"); char *line = NULL; size_t size = 0;
        const int letter = getline(&line, &size, file) > 0 ? line[1] : -1; free(line); fclose(file); return letter; }
      void die(int why) { exit(why + 1); }`,
    "main.c": `int next(void), first_letter(const char *); void die(int);
      int main(void) { next(); next(); first_letter("unit.c"); die(2); }`,
  });
  expect((await replay(box)).stderr).toBe("");
  await expectCaught(box, [
    ["++count", "count = 1"],
    ["line[1]", "line[2]"],
    ["why + 1", "why"],
  ]);
});

test("a test that would overrun its array is not written, though it may pass", async ({ box }) => {
  await record(box, {
    "unit.c":
      "void clear(int *slots, int last) { for (int i = 0; i <= last; i++) slots[i] = 0; } int one(void) { return 1; }",
    "main.c":
      "void clear(int *, int); int one(void); int main(void) { int slots[2]; clear(slots, 1); one(); }",
  });
  const { text, stderr } = await replay(box);
  expect(stderr).toMatch(/of clear, cannot be replayed: .*how much data slots points at/);
  expect(text).not.toContain("clear(");
});

test("a pointer past a header, and a callee in brackets", async ({ box }) => {
  await record(box, {
    "unit.h": `struct hooks { int (*fill)(int); };
      char *text_new(const struct hooks *); int text_size(char *); void text_free(char *);`,
    "unit.c": `#include <stdlib.h>
      #include "unit.h"
      char *text_new(const struct hooks *hooks) { char *block = calloc(1, 8);
        block[0] = (*((hooks)->fill))(1) + (hooks->fill)(2); block[1] = 'a'; return block + 1; }
      int text_size(char *text) { return text[-1]; }
      void text_free(char *text) { free(text - 1); }`,
    "main.c": `#include "unit.h"
      static int fill(int x) { return x + 2; }
      int main(void) { char *text = text_new(&(struct hooks){fill}); text_size(text); text_free(text); }`,
  });
  const { text, stderr } = await replay(box);
  expect(stderr).toBe("");
  expect(text).toContain("assert_eq(7, text_size(text));");
});

/* Suspension, text and files. */

#define BYTES_IN_ROW 16

#ifdef NALA_UNDER_OBJMOCK_TEST
static const bool is_under_objmock_test = true;
#else
static const bool is_under_objmock_test = false;
#endif

static void suspend_mocks(void)
{
    objmock_thread.suspended++;
}

static void resume_mocks(void)
{
    objmock_thread.suspended--;
}

/* fflush(NULL) would wait for every stream, also for one that another thread is reading. */
static void flush_output(void)
{
    fflush(stdout);
    fflush(stderr);
}

/* In place of fprintf, whose mock may have no real function. */
static __attribute__((__format__(__printf__, 2, 3))) void write_to(FILE *stream, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vfprintf(stream, format, values);
    va_end(values);
}

/* For a failure of the system, and not of a test. */
static __attribute__((__noreturn__)) void give_up(const char *what)
{
    perror(what);
    exit(1);
}

static void *required(void *resource, const char *what)
{
    if (!resource)
        give_up(what);
    return resource;
}

/* The caller frees the text, here and in `formatted`. */
static __attribute__((__format__(__printf__, 1, 0))) char *formatted_list(const char *format, va_list values)
{
    char *text;
    if (vasprintf(&text, format, values) < 0)
        give_up("vasprintf");
    return text;
}

static __attribute__((__format__(__printf__, 1, 2))) char *formatted(const char *format, ...)
{
    char *text;
    va_list values;
    va_start(values, format);
    text = formatted_list(format, values);
    va_end(values);
    return text;
}

static const char *printable(const char *text)
{
    return text ? text : "(null)";
}

/* Reads the whole file and closes it. The caller frees the result, which ends in an extra 0. */
static char *take_content(FILE *file, const char *name, size_t *size)
{
    char *content = NULL, chunk[4096];
    FILE *copy = required(open_memstream(&content, size), "open_memstream");
    size_t count;
    rewind(file);
    while ((count = fread(chunk, 1, sizeof chunk, file)) > 0)
        fwrite(chunk, 1, count, copy);
    if (ferror(file))
        give_up(name);
    fclose(copy);
    fclose(file);
    return content;
}

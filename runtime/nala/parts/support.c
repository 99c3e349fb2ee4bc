/* Suspension, text and files. */

static void suspend_mocks(void)
{
    if (&objmock_expectations)
        objmock_expectations.suspended++;
}

static void resume_mocks(void)
{
    if (&objmock_expectations)
        objmock_expectations.suspended--;
}

static __attribute__((__format__(__printf__, 2, 3))) void write_to(FILE *stream, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vfprintf(stream, format, values);
    va_end(values);
}

static void *required(void *resource, const char *what)
{
    if (resource)
        return resource;
    perror(what);
    exit(1);
}

/* The caller frees the text. */
static __attribute__((__format__(__printf__, 1, 2))) char *formatted(const char *format, ...)
{
    char *text;
    va_list values;
    va_start(values, format);
    if (vasprintf(&text, format, values) < 0)
        text = NULL;
    va_end(values);
    return required(text, "vasprintf");
}

/* Reads the whole file and closes it. The caller frees the result, which ends in an extra 0. */
static char *take_content(FILE *file, size_t *size)
{
    char *content = NULL, chunk[4096];
    FILE *copy = required(open_memstream(&content, size), "open_memstream");
    size_t count;
    rewind(file);
    while ((count = fread(chunk, 1, sizeof chunk, file)) > 0)
        fwrite(chunk, 1, count, copy);
    fclose(copy);
    fclose(file);
    return content;
}

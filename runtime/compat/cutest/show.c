/* Values as text. */

static void show_text(FILE *to, const char *text, size_t length, char quote)
{
    fputc(quote, to);
    for (; length > 0; length--, text++) {
        const unsigned char byte = (unsigned char)*text;
        if (byte == '\n')
            fputs("\\n", to);
        else if (byte < ' ' || byte > '~')
            fprintf(to, "\\%03o", byte);
        else
            fprintf(to, byte == quote || byte == '\\' ? "\\%c" : "%c", byte);
    }
    fputc(quote, to);
}

static void show_value(FILE *to, const struct objmock_value *value)
{
    const char *text = OBJMOCK_TEXT_IN(*value);
    const char character = (char)value->integer;
    size_t index;
    if (value->kind == OBJMOCK_STRING && text)
        show_text(to, text, strlen(text), '"');
    else if (value->kind == OBJMOCK_STRING || value->kind == OBJMOCK_POINTER)
        fprintf(to, "%p", (const void *)text);
    else if (value->kind == OBJMOCK_CHARACTER)
        show_text(to, &character, 1, '\'');
    else if (value->kind == OBJMOCK_REAL)
        fprintf(to, "%f", (double)value->real);
    else if (value->kind == OBJMOCK_SIGNED)
        fprintf(to, "%lld", (long long)value->integer);
    else if (value->kind == OBJMOCK_UNSIGNED)
        fprintf(to, "%llu", value->integer);
    else
        for (index = 0; value->bytes && index < value->size; index++)
            fprintf(to, index ? " %02x" : "%02x", ((const volatile unsigned char *)value->bytes)[index]);
}

/* The comparisons that everything else is made of: assertions, expectations and their diffs. They use no
   libc, whose functions may be mocked or missing, and `volatile` keeps the compiler from adding calls of it. */
#ifndef OBJMOCK_BYTES_H
#define OBJMOCK_BYTES_H

static __attribute__((__unused__)) __SIZE_TYPE__ objmock_text_length(const volatile char *text)
{
    __SIZE_TYPE__ length = 0;
    while (text && text[length])
        length++;
    return length;
}

/* How many characters two texts start with in common. They are equal if they agree at that place too. */
static __attribute__((__unused__)) __SIZE_TYPE__ objmock_common_text(const volatile char *left,
                                                                     const volatile char *right)
{
    __SIZE_TYPE__ same = 0;
    while (left[same] && left[same] == right[same])
        same++;
    return same;
}

static __attribute__((__unused__)) int objmock_texts_are_equal(const volatile char *left, const volatile char *right)
{
    __SIZE_TYPE__ same;
    if (left == right || !left || !right)
        return left == right;
    same = objmock_common_text(left, right);
    return left[same] == right[same];
}

/* How many bytes two buffers start with in common. It is `size` if they are equal. */
static __attribute__((__unused__)) __SIZE_TYPE__ objmock_common_bytes(const volatile void *left,
                                                                      const volatile void *right, __SIZE_TYPE__ size)
{
    __SIZE_TYPE__ same = 0;
    while (same < size && ((const volatile char *)left)[same] == ((const volatile char *)right)[same])
        same++;
    return same;
}

/* This is ==, in a form that -Wfloat-equal accepts. */
#define OBJMOCK_REALS_ARE_EQUAL(left, right) ((left) <= (right) && (left) >= (right))

#endif

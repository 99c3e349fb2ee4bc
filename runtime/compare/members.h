/* C cannot list the members of a struct. So `objmock test` reads them from the test's debug information,
   and writes them as tables of this form. */
#ifndef OBJMOCK_MEMBERS_H
#define OBJMOCK_MEMBERS_H

struct objmock_member {
    const char *name;                   /* ".speed", or "" for an element or an anonymous member; NULL ends a table */
    char kind;                          /* a letter of enum objmock_kind, or 0 if it has `parts` */
    unsigned long long offset, width;   /* in bits; for an array, the width of one element */
    unsigned long elements;             /* 0 unless it is an array */
    const struct objmock_member *parts;
};

struct objmock_compared_type {
    int number; /* of the assert_eq; -1 ends the table */
    const struct objmock_member *members;
};

extern const struct objmock_compared_type objmock_compared_types[];

#endif

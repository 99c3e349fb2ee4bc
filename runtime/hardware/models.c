/* The registers that the test has given scripted reads or hooks. */

#define MOST_MODELS 128

struct scripted {
    unsigned long long value;
    struct scripted *next;
};

struct model {
    uintptr_t address;
    size_t size;
    struct scripted *next_read, *last_read;
    objmock_register_hook *on_read, *on_write;
};

static struct model models[MOST_MODELS];
static int model_count;

/* NULL if the access touches none. */
static struct model *model_at(uintptr_t address, size_t size)
{
    struct model *model;
    for (model = models; model < models + model_count; model++) {
        if (overlaps(model->address, model->size, address, size))
            return model;
    }
    return NULL;
}

static int has_any_hook(void)
{
    const struct model *model;
    for (model = models; model < models + model_count; model++) {
        if (model->on_read || model->on_write)
            return 1;
    }
    return 0;
}

/* A hook's parameters are as wide as its register. It may have fewer than two, which no ABI here minds. */
static void call_hook(objmock_register_hook *hook, size_t size, unsigned long long value, unsigned long long before)
{
    end_trial();
    if (size == sizeof(uint8_t))
        ((void (*)(uint8_t, uint8_t))hook)((uint8_t)value, (uint8_t)before);
    else if (size == sizeof(uint16_t))
        ((void (*)(uint16_t, uint16_t))hook)((uint16_t)value, (uint16_t)before);
    else if (size == sizeof(uint32_t))
        ((void (*)(uint32_t, uint32_t))hook)((uint32_t)value, (uint32_t)before);
    else
        ((void (*)(uint64_t, uint64_t))hook)(value, before);
}

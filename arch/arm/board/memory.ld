/* For tests on QEMU's Cortex-M boards. The link defines objmock_flash and objmock_ram for each. */
ENTRY(objmock_reset_handler)

SECTIONS
{
    . = objmock_flash;
    /* The first KiB is kept free of code and constants, so that null pointers can be made to fault. */
    .text : { KEEP(*(.objmock_vectors)) . = 1024; *(.text*) *(.rodata*) }
    .init_array : {
        __init_array_start = .;
        KEEP(*(SORT(.init_array.*))) KEEP(*(.init_array))
        __init_array_end = .;
    }
    .ARM.exidx : { __exidx_start = .; *(.ARM.exidx*) __exidx_end = .; }
    objmock_cases : { __start_objmock_cases = .; KEEP(*(objmock_cases)) __stop_objmock_cases = .; }

    /* The stack comes first, so that an overflow leaves the RAM and faults. */
    objmock_stack_bottom = objmock_ram;
    objmock_stack_top = objmock_stack_bottom + 64K;
    objmock_spare_stack_top = objmock_stack_top + 1K;
    objmock_start_mark = objmock_spare_stack_top;

    /* QEMU loads the initial values straight into RAM, also those of sections with the unit's own names. */
    .bss (objmock_start_mark + 8) : { objmock_bss_start = .; *(.bss*) *(COMMON) . = ALIGN(8); objmock_bss_end = .; }
    .data : { *(.data*) INPUT_SECTION_FLAGS(SHF_ALLOC & SHF_WRITE) *(*) . = ALIGN(8); }
    /* The heap, for tests that use one. */
    end = .;
}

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
    objmock_data_image = ALIGN(8);

    /* The stack comes first, so that an overflow leaves the RAM and faults. */
    objmock_stack_bottom = objmock_ram;
    objmock_stack_top = objmock_stack_bottom + 64K;
    objmock_spare_stack_top = objmock_stack_top + 1K;

    .data objmock_spare_stack_top : AT(objmock_data_image) {
        objmock_data_start = .;
        *(.data*)
        . = ALIGN(4);
        objmock_data_end = .;
    }
    .bss : { objmock_bss_start = .; *(.bss*) *(COMMON) . = ALIGN(8); objmock_bss_end = .; }
    /* Sections with the unit's own names follow .bss. The heap, for tests that use one, is well past them. */
    end = objmock_bss_end + 32K;
}

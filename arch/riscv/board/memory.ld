/* For tests on QEMU's virt board, which loads the whole program into RAM and starts at its first byte. */
ENTRY(_start)

SECTIONS
{
    . = 0x80000000;
    .text : { KEEP(*(.objmock_start)) *(.text*) *(.rodata*) *(.srodata*) }
    . = ALIGN(4K);
    .init_array : {
        __init_array_start = .;
        KEEP(*(SORT(.init_array.*))) KEEP(*(.init_array))
        __init_array_end = .;
    }
    objmock_cases : { __start_objmock_cases = .; KEEP(*(objmock_cases)) __stop_objmock_cases = .; }
    .data : { *(.data*) *(.sdata*) *(.got*) }
    /* picolibc's errno is thread-local. The one thread uses these sections where they are. */
    .tdata : ALIGN(16) { objmock_thread = .; *(.tdata*) }
    .tbss : { *(.tbss*) }
    .bss (ADDR(.tbss) + SIZEOF(.tbss)) : { . = ALIGN(16); *(.sbss*) *(.bss*) *(COMMON) }

    __heap_start = 0x84000000;
    __heap_end = 0x86000000;
    objmock_stack_bottom = 0x87000000;
    objmock_stack_top = objmock_stack_bottom + 256K;
    objmock_spare_stack_top = objmock_stack_top + 4K;
}

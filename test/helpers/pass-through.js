// Mocks in assembly, for functions with no prototype at hand. Each notes that it ran, calls the real
// function with a copy of the stack arguments, and then overwrites the scratch registers that hold no result.

const SHARED = {
  x86_64: `
    pass: pushq %rbp; movq %rsp, %rbp
      testb $15, %spl; jz 1f; ud2
    1: .rept 16; pushq 136(%rbp) ; subq $8, %rbp; .endr; addq $128, %rbp
      call *%r11
      .irp r,rcx,rsi,rdi,r8,r9,r10,r11; movq $-77, %\\r; .endr
      .irp n,2,3,4,5,6,7,8,9,10,11,12,13,14,15; pcmpeqd %xmm\\n, %xmm\\n; .endr
      leave; ret`,
  arm: `
    .syntax unified; .thumb
    .thumb_func; pass: push {r4, lr}; sub sp, #64
      .irp n,0,4,8,12,16,20,24,28,32,36,40,44,48,52,56,60; ldr r4, [sp, #72 + \\n]; str r4, [sp, #\\n]; .endr
      blx ip
      movs r2, #77; movs r3, #77
      add sp, #64; pop {r4, pc}`,
};

const ENTRY = {
  x86_64: (name, index) => `movb $1, reached + ${index}(%rip); leaq __real_${name}(%rip), %r11; jmp pass`,
  arm: (name, index) =>
    `push {r0}; ldr r0, =reached + ${index}; mov ip, #1; strb ip, [r0]; pop {r0}; ldr ip, =__real_${name}; b pass; .ltorg`,
};

/** It also has `main`, which runs `exercise` and then prints how many of the mocks ran. */
export function passThroughMocks(cpu, names) {
  const entries = names.map(
    (name, index) =>
      `.section .text.${index}; .globl __wrap_${name}; .type __wrap_${name}, %function\n__wrap_${name}: ${ENTRY[cpu](name, index)}`,
  );
  return {
    assembly: [".text", SHARED[cpu], ...entries, '.section .note.GNU-stack, "", %progbits', ""].join("\n"),
    main: `
      #include <stdio.h>
      char reached[${names.length + 1}];
      int exercise(void);
      int main(void) {
        volatile char room[256] = {0};
        int status = exercise() + room[0], count = 0;
        for (unsigned i = 0; i < sizeof reached; i++) count += reached[i];
        printf("reached %d\\n", count);
        return status;
      }`,
  };
}

/* A small microcontroller, described as a vendor's header would. */
#ifndef DEVICE_H
#define DEVICE_H

#include <stdint.h>

typedef struct {
    volatile uint32_t SR;  /* status; writing 1 to an error bit clears it */
    volatile uint32_t DR;  /* data */
    volatile uint32_t BRR; /* baud rate divider */
    volatile uint32_t CR1; /* control */
} USART_TypeDef;

#define USART2 ((USART_TypeDef *)0x40004400)

#define USART_SR_ORE (1u << 3)  /* a byte was lost */
#define USART_SR_RXNE (1u << 5) /* a byte has come */
#define USART_SR_TXE (1u << 7)  /* there is room for a byte */
#define USART_CR1_UE (1u << 13)

static inline __attribute__((always_inline)) void __DSB(void)
{
    __asm volatile("dsb 0xF" ::: "memory");
}

static inline __attribute__((always_inline)) uint32_t __get_IPSR(void)
{
    uint32_t number;
    __asm volatile("mrs %0, ipsr" : "=r"(number));
    return number;
}

uint32_t clock_hz(void);
void feed_watchdog(void);

#endif
